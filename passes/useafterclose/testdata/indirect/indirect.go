// A file that is used by way of something else.
package indirect

import (
	"io"
	"io/fs"
	"os"
	"os/exec"
	"text/tabwriter"
	"text/template"
)

func rootAsFS(root *os.Root) {
	fsys := root.FS()
	root.Close()
	fs.ReadFile(fsys, "name") // want `fsys is used after its root was closed`
}

func closedBeforeRun(f *os.File) error {
	cmd := exec.Command("date")
	cmd.Stdout = f
	f.Close()
	return cmd.Run() // want `cmd is used after its file was closed`
}

func closedAfterStart(f *os.File) error {
	cmd := exec.Command("date")
	cmd.Stdout = f
	cmd.Start()
	f.Close()
	return cmd.Wait()
}

func rendered(t *template.Template, f *os.File) error {
	f.Close()
	return t.Execute(f, nil) // want `f is used after it was closed`
}

func tabulated(f *os.File) {
	w := tabwriter.NewWriter(f, 0, 8, 1, ' ', 0)
	io.WriteString(w, "a\tb\n")
	f.Close()
	w.Flush() // want `w is used after its file was closed`
}

func concatenated(files []*os.File) {
	var readers []io.Reader
	for _, f := range files {
		readers = append(readers, f)
		f.Close()
	}
	io.Copy(os.Stdout, io.MultiReader(readers...)) // want `is used after its file was closed`
}

type sink interface {
	put(string)
	end()
}

type closing struct{ f *os.File }

func (s closing) put(text string) { s.f.WriteString(text) }
func (s closing) end()            { s.f.Close() }

type syncing struct{ closing }

func (s syncing) end() { s.f.Sync() }

func emit(s sink, text string) {
	s.put(text)
	s.end()
}

func emitted(name string) {
	f, _ := os.Create(name)
	emit(syncing{closing{f}}, "a")
	emit(closing{f}, "b")
	emit(closing{f}, "c") // want `is used after its file was closed`
}
