package agent

import (
	"cmp"
	"context"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
)

// This file has what the Quirks do to requests, to data and to streams.

func (q *Quirks) encodings() []gnmi.Encoding {
	if len(q.Encodings) > 0 {
		return q.Encodings
	}
	return encodings
}

// checkPaths refuses hidden paths that the model lacks, which are likely slips.
func (q *Quirks) checkPaths(schema *datatree.Schema) error {
	for _, hidden := range slices.Concat(q.Lacks, q.Omits) {
		if err := schema.Check(datatree.Path(hidden)); err != nil {
			return err
		}
	}
	return nil
}

// admitPath checks the target, the origin and the module of a path. One that is
// not understood gets the code unknown.
func (q *Quirks) admitPath(asked query, schema *datatree.Schema, unknown codes.Code) error {
	if target := asked.prefix.GetTarget(); q.Target != "" && target != q.Target {
		return status.Errorf(codes.Unimplemented, "there is no target %q", target)
	}
	origins := []string{asked.prefix.GetOrigin(), asked.path.GetOrigin()}
	for _, origin := range origins {
		if origin != "" && origin != cmp.Or(q.Origin, "openconfig") {
			return status.Errorf(unknown, "there is no origin %q", origin)
		}
	}
	if q.Origin != "" && !slices.Contains(origins, q.Origin) {
		return status.Error(codes.InvalidArgument, "a path needs an origin")
	}
	if q.ModuleNames && len(asked.elems) > 0 && !strings.HasPrefix(asked.elems[0].GetName(), schema.Modules(asked.elems)[0]+":") {
		return status.Errorf(codes.NotFound, "no module has %q", asked.elems[0].GetName())
	}
	if slices.ContainsFunc(q.Lacks, func(lacked string) bool { return under(asked.elems, strings.Split(lacked, "/")) }) {
		return status.Errorf(unknown, "%s is not implemented", datatree.Format(asked.elems))
	}
	return nil
}

// under reports whether a path is at or below a pattern.
func under(elems []*gnmi.PathElem, pattern []string) bool {
	switch {
	case len(pattern) == 0:
		return true
	case len(elems) == 0:
		return false
	case pattern[0] == "...":
		return under(elems, pattern[1:]) || under(elems[1:], pattern)
	}
	name := elems[0].GetName()
	return (pattern[0] == "*" || pattern[0] == name[strings.IndexByte(name, ':')+1:]) && under(elems[1:], pattern[1:])
}

func (q *Quirks) admitSubscription(list *gnmi.SubscriptionList) error {
	onChange := func(s *gnmi.Subscription) bool { return s.GetMode() != gnmi.SubscriptionMode_SAMPLE }
	switch {
	case q.NoSubscribe:
		return status.Error(codes.Unimplemented, "Subscribe is not implemented")
	case q.RefusesOnChange != codes.OK && list.GetMode() == gnmi.SubscriptionList_STREAM && slices.ContainsFunc(list.GetSubscription(), onChange):
		return status.Error(q.RefusesOnChange, "this path can only be sampled")
	}
	return nil
}

// admitSet takes the device's one turn to commit, and blocks for the set time. A
// Set that has begun is carried through, even if its client stops waiting.
func (a *Agent) admitSet(ctx context.Context, request *gnmi.SetRequest) (done func(), err error) {
	q := a.quirks.Load()
	if q.NoReplace && len(request.GetReplace()) > 0 {
		return nil, status.Error(codes.Unimplemented, "replace is not implemented")
	}
	for _, update := range slices.Concat(request.GetReplace(), request.GetUpdate()) {
		switch update.GetVal().GetValue().(type) {
		case *gnmi.TypedValue_JsonIetfVal:
			err = cmp.Or(err, a.checkEncoding(gnmi.Encoding_JSON_IETF))
		case *gnmi.TypedValue_JsonVal:
			err = cmp.Or(err, a.checkEncoding(gnmi.Encoding_JSON))
		}
	}
	if err != nil || q.SetTime == 0 {
		return func() {}, err
	}
	select {
	case a.turn <- struct{}{}:
	case <-ctx.Done():
		return nil, status.FromContextError(ctx.Err()).Err()
	}
	select {
	case <-time.After(q.SetTime):
		return func() { <-a.turn }, nil
	case <-a.closed:
		return nil, status.Error(codes.Unavailable, "the agent has stopped")
	}
}

// distort changes a tree to what the device would show.
func (q *Quirks) distort(tree *datatree.Node) {
	for _, channel := range tree.Entries(openconfig.MediaChannels) {
		if edges := openconfig.ReadEdges(channel.Child("state")); !edges.IsZero() && q.Guard > 0 {
			openconfig.PutEdges(channel.Child("state"), gmpls.Spectrum{Low: edges.Low + q.Guard, High: edges.High - q.Guard})
		}
	}
	for i, monitor := range tree.Entries(openconfig.Monitors) {
		if tap := "tap" + strconv.Itoa(i+1); q.Taps {
			makeNamed(tree, openconfig.Components, tap)
			monitor.Put("config/monitor-port", tap)
			monitor.Put(openconfig.MonitorPort, tap)
		}
		for _, channel := range monitor.Entries(openconfig.MonitorChannels) {
			q.distortChannel(monitor, channel)
		}
	}
	for _, component := range tree.Entries(openconfig.Components) {
		if q.ZeroWhenDown && isDark(component.Text(openconfig.InputPower)) {
			component.Put(openconfig.InputPower, datatree.FormatDecimal(0))
			component.Put(openconfig.ComponentStatus, "openconfig-platform-types:INACTIVE")
		}
	}
	for _, hidden := range slices.Concat(q.Lacks, q.Omits) {
		tree.Forget(datatree.Path(hidden))
	}
}

func (q *Quirks) distortChannel(monitor, channel *datatree.Node) {
	edges, power := openconfig.ReadEdges(channel), channel.Text(openconfig.ChannelPower)
	if q.ListsOnlyLight && isDark(power) {
		channel.Remove()
	} else if total, err := strconv.ParseFloat(power, 64); q.Slices > 0 && err == nil {
		channel.Remove()
		for low := edges.Low; low < edges.High; low += q.Slices {
			slice := gmpls.Spectrum{Low: low, High: min(low+q.Slices, edges.High)}
			share := total + 10*math.Log10(float64(slice.Width())/float64(edges.Width()))
			openconfig.MakeBand(monitor, openconfig.MonitorChannels, slice, "state").Put("power", datatree.FormatDecimal(max(share, darkness)))
		}
	}
}

func isDark(power string) bool {
	dBm, err := strconv.ParseFloat(power, 64)
	return err == nil && dBm <= darkness
}

// atomicDepth is the length of the path of a monitor's channels.
var atomicDepth = len(datatree.Path(path.Join(openconfig.Monitors, path.Dir(openconfig.MonitorChannels))))

// packets returns what the device would stream to a feed, given a change.
func (q *Quirks) packets(f *feed, change *gnmi.Notification) (packets []*gnmi.Notification) {
	if q.Atomic {
		packets = f.takeAtomic(change)
	}
	if !q.LeafByLeaf {
		return append(packets, change)
	}
	for _, gone := range change.GetDelete() {
		packets = append(packets, &gnmi.Notification{Timestamp: change.GetTimestamp(), Prefix: change.GetPrefix(), Delete: []*gnmi.Path{gone}})
	}
	for _, update := range change.GetUpdate() {
		packets = append(packets, &gnmi.Notification{Timestamp: change.GetTimestamp(), Prefix: change.GetPrefix(), Update: []*gnmi.Update{update}})
	}
	return packets
}

// takeAtomic takes out of a change all that is among the channels of a monitor, and
// returns the whole of each such monitor's channels instead (gNMI §2.1.1).
func (f *feed) takeAtomic(change *gnmi.Notification) (packets []*gnmi.Notification) {
	channels := strings.Split(path.Join(openconfig.Monitors, openconfig.MonitorChannels), "/")[:atomicDepth]
	byPrefix := map[string]*gnmi.Notification{}
	take := func(p *gnmi.Path) bool {
		if !under(p.GetElem(), channels) {
			return false
		}
		if prefix := p.GetElem()[:atomicDepth]; byPrefix[datatree.Format(prefix)] == nil {
			packet := &gnmi.Notification{Timestamp: change.GetTimestamp(), Atomic: true, Prefix: &gnmi.Path{
				Target: f.prefix.GetTarget(), Origin: cmp.Or(f.prefix.GetOrigin(), f.path.GetOrigin()), Elem: prefix,
			}}
			byPrefix[datatree.Format(prefix)], packets = packet, append(packets, packet)
		}
		return true
	}
	change.Delete = slices.DeleteFunc(change.Delete, take)
	change.Update = slices.DeleteFunc(change.Update, func(u *gnmi.Update) bool { return take(u.GetPath()) })
	for _, node := range f.told.Find(f.elems) {
		for leaf := range node.Leaves() {
			elems := f.pathOf(leaf).GetElem()
			if packet := byPrefix[datatree.Format(elems[:min(atomicDepth, len(elems))])]; packet != nil {
				packet.Update = append(packet.Update, &gnmi.Update{Path: &gnmi.Path{Elem: elems[atomicDepth:]}, Val: leaf.Value(f.encoding)})
			}
		}
	}
	return packets
}
