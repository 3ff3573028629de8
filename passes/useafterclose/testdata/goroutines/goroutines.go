// A close that does not wait for a goroutine.
package goroutines

import (
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"sync"
)

func notWaitedFor(f *os.File) {
	defer f.Close()
	go io.Copy(io.Discard, f) // want `f is used by a goroutine that is not waited for before it is closed`
	log.Print("started")
}

func results(jobs []int) chan int {
	out := make(chan int)
	defer close(out)
	for _, job := range jobs {
		go func() {
			out <- job // want `out is used by a goroutine that is not waited for`
		}()
	}
	return out
}

func waitGroup(f *os.File) {
	defer f.Close()
	var wg sync.WaitGroup
	wg.Go(func() { f.Sync() })
	wg.Wait()
}

func deferredWait(f *os.File) {
	defer f.Close()
	var wg sync.WaitGroup
	defer wg.Wait()
	wg.Go(func() { f.Sync() })
}

func join(done chan bool) { <-done }

func waitsInHelper(f *os.File) {
	defer f.Close()
	done := make(chan bool)
	go func() { f.Sync(); close(done) }()
	join(done)
}

func waitsForEach(f *os.File, jobs []int) {
	defer f.Close()
	done := make(chan bool)
	for range jobs {
		go func() { f.Sync(); done <- true }()
	}
	for range jobs {
		<-done
	}
}

func serverDuringRequest(ln net.Listener) {
	defer ln.Close()
	go http.Serve(ln, nil)
	http.Get("http://" + ln.Addr().String())
}

func interrupted(ln net.Listener) {
	go ln.Accept()
	ln.Close()
}

func closedByGoroutine(f *os.File, stop chan bool) {
	go func() { <-stop; f.Close() }()
	f.Sync()
}

func ping(url string) { http.Head(url) }

func requestInHelper(ln net.Listener) {
	defer ln.Close()
	go http.Serve(ln, nil)
	ping("/")
}

func waitsByCount(f *os.File, n int) {
	defer f.Close()
	done := make(chan bool)
	go func() { f.Sync(); done <- true }()
	for range n {
		<-done
	}
}

func drainConn(conn net.Conn, done chan<- struct{}) {
	defer close(done)
	for buf := make([]byte, 64); ; {
		if _, err := conn.Read(buf); err != nil {
			return
		}
	}
}

// The reader finds the connection closed, and cleans up as it would later.
func stoppedBeforeStart(conn net.Conn, done chan<- struct{}) {
	if _, err := conn.Write([]byte("hello")); err != nil {
		conn.Close()
	}
	go drainConn(conn, done)
}

func closedBeforeStart(conn net.Conn, done chan<- struct{}) {
	conn.Close()
	go drainConn(conn, done) // want `conn is used after it was closed`
}

// Closing the pipe with the error ends the loop, and tells the writer why.
func relay(r *io.PipeReader, w io.Writer) {
	for buf := make([]byte, 64); ; {
		n, err := r.Read(buf)
		if err != nil {
			return
		}
		if _, err := w.Write(buf[:n]); err != nil {
			r.CloseWithError(err)
		}
	}
}
