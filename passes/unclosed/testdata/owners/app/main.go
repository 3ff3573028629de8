package main

import (
	"io"
	"net"
	"net/http"
	"os"

	"example.com/app/owners/queue"
)

type job struct{ input *os.File }

var (
	logs    []*os.File
	uploads []*os.File
	cache   = map[string]*os.File{}
)

func upload(w http.ResponseWriter, r *http.Request) {
	f, err := os.Open(r.URL.Path) // want `f is never closed: it is put away at main.go:\d+, where no close can reach it`
	if err != nil {
		return
	}
	if _, err := f.Stat(); err != nil {
		f.Close()
		return
	}
	uploads = append(uploads, f)
}

func cached(w http.ResponseWriter, r *http.Request) {
	if cache[r.URL.Path] == nil {
		cache[r.URL.Path], _ = os.Open(r.URL.Path)
	}
}

func print(w http.ResponseWriter, r *http.Request) {
	if f, err := os.Open("a"); err == nil { // want `f is never closed`
		queue.Print(f)
	}
	if f, err := os.Open("b"); err == nil {
		queue.PrintAndClose(f)
	}
}

func serve(l net.Listener) {
	for {
		c, err := l.Accept() // want `c is never closed: it goes to the goroutine started at main.go:\d+`
		if err != nil {
			return
		}
		go func() { io.Copy(io.Discard, c) }()
	}
}

func serveAndClose(l net.Listener) {
	for {
		c, err := l.Accept()
		if err != nil {
			return
		}
		go func() { defer c.Close() }()
	}
}

func main() {
	jobs, results := make(chan job), make(chan *os.File)
	go func() {
		for j := range jobs {
			j.input.Stat()
		}
		for f := range results {
			f.Close()
		}
	}()
	for _, name := range os.Args {
		if f, err := os.Open(name); err == nil { // want `f is never closed: it is sent at main.go:\d+`
			jobs <- job{f}
		}
		if f, err := os.Open(name); err == nil {
			results <- f
		}
		if f, err := os.Open(name); err == nil { // once for the life of the process
			logs = append(logs, f)
		}
	}
	pool := make(chan net.Conn, 8)
	for _, addr := range os.Args { // once for the life of the process
		if c, err := net.Dial("tcp", addr); err == nil {
			pool <- c
		}
		if l, err := net.Listen("tcp", addr); err == nil {
			go serveAndClose(l)
		}
	}
	go func() { pool <- <-pool }()
	http.HandleFunc("/upload", upload)
	http.HandleFunc("/cached", cached)
	http.HandleFunc("/print", print)
	if l, err := net.Listen("tcp", ""); err == nil {
		go serve(l)
		serveAndClose(l)
	}
}
