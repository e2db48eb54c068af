package device_test

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// forgetfulStream sends no deletes, and while muted no updates.
type forgetfulStream struct {
	gnmi.GNMI_SubscribeServer
	muted *atomic.Bool
}

func (s forgetfulStream) Send(r *gnmi.SubscribeResponse) error {
	if n := r.GetUpdate(); n != nil {
		if n.Delete = nil; s.muted.Load() {
			return nil
		}
	}
	return s.GNMI_SubscribeServer.Send(r)
}

type forgetfulAgent struct {
	*agent.Agent
	muted atomic.Bool
}

func (a *forgetfulAgent) Subscribe(stream gnmi.GNMI_SubscribeServer) error {
	return a.Agent.Subscribe(forgetfulStream{stream, &a.muted})
}

func TestSamplesThatStopAreNoticed(t *testing.T) {
	onRing(t, 0, agent.Quirks{ListsOnlyLight: true}, func(r *ring) {
		forgetful, server, listener := &forgetfulAgent{Agent: r.agents["C"]}, grpc.NewServer(), bufconn.Listen(1<<16)
		gnmi.RegisterGNMIServer(server, forgetful)
		go func() { _ = server.Serve(listener) }()
		r.Cleanup(server.Stop)
		options := drivers.Options{Model: "roadm", Device: device.Options{Address: "roadm:1", Insecure: true, AlwaysSample: true, Post: r.loop.Post}}
		options.Device.Owner = device.Owner{ID: r.sites["C"].ID, Name: "C"}
		options.Device.DialWith(listener.DialContext)
		observer, err := drivers.New(options)
		r.must(err)
		r.Cleanup(observer.Close)
		var lost error
		var channel gmpls.Condition
		r.do(func() {
			observer.Start(func(report crossconnect.Report) {
				if signal, ok := report.(crossconnect.SignalChanged); ok && signal.Input.Port == "B-C" && signal.Input.Resource.Spectrum.Centre() == firstChannel {
					channel = signal.Condition
				} else if end, ok := report.(crossconnect.Disconnected); ok {
					lost = end.Err
				}
			})
		})
		time.Sleep(time.Second)
		r.light(func(*service.Order) {})
		r.until("the channel is lit", 5*time.Second, func() bool { return channel == gmpls.SignalOK })
		r.do(func() { err = r.nodes["A"].Delete("s1") })
		r.must(err)
		r.until("the channel is given up", time.Minute, func() bool { return channel == gmpls.SignalFail && lost == nil })
		forgetful.muted.Store(true)
		r.until("contact is given up", time.Minute, func() bool { return lost != nil && strings.Contains(lost.Error(), "stopped sending samples") })
	})
}
