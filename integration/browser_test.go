package integration

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// startBrowser starts headless Chromium and returns the context of its tabs.
func startBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	check(t, err)
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.WindowSize(1280, 800),
	)
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	check(t, chromedp.Do(ctx))
	return ctx
}

// A tab shows a report.
type tab struct {
	t   *testing.T
	ctx context.Context
}

// openTab opens a file. Anything on the console, such as an exception or a
// request that the page's policy blocks, fails the test.
func openTab(t *testing.T, browser context.Context, file string) *tab {
	ctx, closeTab := chromedp.NewContext(browser)
	console, done := chromedp.Console(ctx), make(chan bool)
	go func() {
		defer close(done)
		for message, err := range console {
			if err != nil {
				return
			}
			t.Errorf("console: %s", message.Text)
		}
	}()
	t.Cleanup(func() { closeTab(); <-done })
	b := &tab{t, ctx}
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: file}).String()), chromedp.WaitReady(chromedp.CSS(".line")))
	return b
}

const patience = time.Minute

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	check(b.t, chromedp.Do(ctx, steps...))
}

func (b *tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// click clicks the first element that matches a selector and starts with a text.
func (b *tab) click(selector, text string) {
	b.t.Helper()
	b.do(chromedp.Click(chromedp.JSPath(fmt.Sprintf("[...document.querySelectorAll(%q)].find(e => e.textContent.startsWith(%q))", selector, text))))
}

// texts returns the text of each element that matches a selector.
func (b *tab) texts(selector string) []string {
	b.t.Helper()
	texts, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent)", selector)))
	check(b.t, err)
	return texts
}

// want waits until the elements that match a selector have the given texts.
func (b *tab) want(selector string, want ...string) {
	b.t.Helper()
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		got := b.texts(selector)
		if slices.Equal(got, want) {
			return
		}
		if time.Since(start) > patience {
			b.t.Fatalf("%s:\n got %q\nwant %q", selector, got, want)
		}
	}
}
