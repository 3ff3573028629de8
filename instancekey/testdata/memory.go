// What Go adds: interfaces, and values that live in memory.
package memory

type file struct{ fd int }

func (*file) Close() {}

type closer interface{ Close() }

type server struct {
	log, data *file
	hits      int
}

func probe(int, any) {}
func unknown()
func count(s *server)  { s.hits++ }
func rotate(s *server) { s.log = new(file) }

func conversions(f *file) {
	type named *file
	var c closer = f
	probe(1, f)
	probe(2, c)         // want must 1
	probe(3, c.(*file)) // want must 1
	probe(4, named(f))  // want must 1
	g, _ := c.(*file)
	probe(5, g) // want may 1
}

func repeatedLoads(s, t *server) {
	probe(1, s.log)
	s.hits, t.data = 1, nil
	count(s)
	probe(2, s.log) // want must 1
	t.log = new(file)
	probe(3, s.log) // want may 2
	rotate(t)
	probe(4, s.log) // want may 3
	unknown()
	probe(5, s.log) // want may 4
	*t = server{}
	probe(6, s.log) // want may 5
}

func storeThroughPointer(s *server, p **file) {
	probe(1, s.log)
	*p = nil
	probe(2, s.log) // want may 1
}

func freshObject(s *server) {
	probe(1, s.log)
	t := &server{log: new(file)}
	probe(2, s.log) // want must 1
	probe(3, t.log) // want may 1
	probe(4, t)
	probe(5, s) // want not 4
}

func captured(f *file) func() {
	probe(1, f)
	later := func() { f.Close() }
	unknown()
	probe(2, f) // want must 1
	return later
}

func capturedAndAssigned(f *file, run func(func())) {
	probe(1, f)
	run(func() { f = nil })
	probe(2, f) // want may 1
}

func addressTaken(f, g *file) {
	probe(1, g)
	p := &f
	*p = g
	probe(2, f) // want must 1
}

func loadsInLoops(s *server, n int) {
	probe(1, s.log)
	probe(2, s.data)
	for range n {
		probe(3, s.log)  // want must 1
		probe(4, s.data) // want may 2, weak 4
		s.data = new(file)
	}
}

func receive(s *server, done chan bool) {
	probe(1, s.log)
	<-done
	probe(2, s.log) // want may 1
}

func elements(files []*file, i, j int) {
	probe(1, files[i])
	probe(2, files[i]) // want must 1
	files[j] = nil
	probe(3, files[i]) // want may 1
}

func interiorPointers(s, t *server) {
	probe(1, &s.log)
	probe(2, &s.log)  // want must 1
	probe(3, &t.data) // want not 1
	probe(4, &t.log)  // want may 1
}

func generic[T any](s *server, p *T, v T) {
	probe(1, s.log)
	*p = v
	probe(2, s.log) // want may 1
}
