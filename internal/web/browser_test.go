package web_test

import (
	"context"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/gmplsd/gmplsd/internal/lab/live"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/internal/web"
)

// visitor uses the page as a person does, by what it says.
type visitor struct {
	*testing.T
	ctx context.Context
}

func visit(t *testing.T, program, url string) visitor {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.WindowSize(1300, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, release := chromedp.NewExecAllocator(t.Context(), options...)
	t.Cleanup(release)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	must(t, chromedp.Do(ctx, chromedp.Navigate(url)))
	return visitor{t, ctx}
}

// until returns the first value of an expression that is true.
func until[T any](v visitor, expression string) T {
	v.Helper()
	value, err := chromedp.Run(v.ctx, chromedp.Poll[T](expression, chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(time.Minute)))
	if err != nil {
		text, _ := chromedp.Run(v.ctx, chromedp.Evaluate[string]("document.body.innerText"))
		v.Fatalf("%s: %v; the page says:\n%s", expression, err, text)
	}
	return value
}

func with(selector, text string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%q)].find(e => e.textContent.includes(%q))", selector, text)
}

func (v visitor) see(selector, text string) {
	v.Helper()
	until[bool](v, "!!"+with(selector, text))
}

// point clicks with the mouse on the map.
func (v visitor) point(selector, text string) {
	v.Helper()
	box := until[struct{ X, Y, Width, Height float64 }](v, with(selector, text)+"?.getBoundingClientRect().toJSON()")
	must(v.T, chromedp.Do(v.ctx, chromedp.MouseClickXY(box.X+box.Width/2, box.Y+box.Height/2)))
}

func (v visitor) press(text string) {
	v.Helper()
	until[bool](v, "(e => e && (e.click(), true))("+with("button", text)+")")
}

func (v visitor) fill(id, value string) {
	v.Helper()
	until[bool](v, fmt.Sprintf("(document.getElementById(%q).value = %q, document.getElementById(%[1]q).value === %[2]q)", id, value))
}

func TestAVisitWithNamesThatLookLikeMarkup(t *testing.T) {
	t.Parallel()
	program := testenv.Tool(t, "chromium")
	const node, link, service = "<img src=x onerror=alert(1)>", `<b id="injected">`, "<script>alert(1)</script>"
	// The wait is the silence that ends the episode of that setup.
	l := startLab(t, fmt.Sprintf(`
links: [{name: %q, ends: [A, C]}, {ends: [A, %q]}, {ends: [%[2]q, C]}]
steps: [add: {name: waits, from: A, to: C, thz: 193.1}, wait: 600ms]`, link, node), live.Options{Web: web.AnyPort})
	v := visit(t, program, l.MapURL())

	v.see("#summary", "3 links")
	v.fill("from", "A")
	v.fill("to", "A")
	v.press("Order")
	v.see("#notice:not([hidden])", "A")
	v.fill("to", "C")
	v.fill("name", service)
	v.press("Order")
	v.see("#inspector h3", service)
	v.see("#inspector dd", "A › C")
	v.see(".rung.Resv", "191.35 THz")
	v.see(".strip title", service)
	v.point(".rung.Path", "")
	v.see("#objects", service)
	v.point(".rung.Path", "")

	v.point("#map [data-kind=link]", link)
	v.see("#inspector h3", link)
	v.press("Cut")
	v.see("#map .fibre.cut", "")
	v.see("#alarms", "link-failed")
	v.see("#alarms", link+" at A: ")
	v.press(service)
	v.see("#inspector dd", "A › "+node+" › C")
	v.see(".rung.Notify", "")
	v.press("waits")
	v.see("#inspector h3", "waits")
	v.see(".rung.Resv", "alarm")
	v.see(".episodes button", "fault")
	v.press("Delete")

	v.point("#map .node", node)
	v.press("Crash")
	v.see("#map .node.silent", node)
	v.press("Restart")
	v.see("#map .node:not(.silent)", node)

	v.point("#map [data-kind=link]", link)
	v.press("Repair")
	v.press("Degrade")
	v.see("#map .fibre.degraded", "")
	v.see("#alarms", "link-degraded")
	v.press(service)
	v.press("Delete")
	v.see("#services", "None")

	v.see("#journal", service)
	until[bool](v, `!document.querySelector("body script, img, #injected")`)
	// Should a later change try to make markup of a string, the browser will refuse.
	until[bool](v, `(() => { try { document.body.innerHTML = "" } catch { return true } })()`)
}
