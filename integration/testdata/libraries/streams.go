package libraries

import (
	"context"
	"io"
	"net/http"

	"github.com/fsnotify/fsnotify"
	"github.com/gorilla/websocket"
	"github.com/klauspost/compress/zstd"
	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/trace"
	"google.golang.org/grpc"
)

func zstdDecoder(r io.Reader) ([]byte, error) {
	zr, err := zstd.NewReader(r) // want `zr is never closed`
	if err != nil {
		return nil, err
	}
	return io.ReadAll(zr)
}

func zstdHandedOut(r io.Reader) (io.ReadCloser, error) {
	zr, err := zstd.NewReader(r)
	if err != nil {
		return nil, err
	}
	return zr.IOReadCloser(), nil
}

func zstdEncoder(w io.Writer, data []byte) error {
	zw, err := zstd.NewWriter(w) // want `zw is never closed`
	if err != nil {
		return err
	}
	_, err = zw.Write(data)
	return err
}

func zstdWithoutStreams(data []byte) ([]byte, error) {
	zw, _ := zstd.NewWriter(nil)
	zr, _ := zstd.NewReader(nil)
	return zr.DecodeAll(zw.EncodeAll(data, nil), nil)
}

func watcher(name string) (*fsnotify.Watcher, error) {
	w, err := fsnotify.NewWatcher() // want `w is not closed before the return`
	if err != nil {
		return nil, err
	}
	if err := w.Add(name); err != nil {
		return nil, err
	}
	return w, nil
}

// A pinger is like the clients that protoc generates.
type pinger struct{ cc grpc.ClientConnInterface }

func (p *pinger) Ping(ctx context.Context) error { return p.cc.Invoke(ctx, "ping", nil, nil) }

func newPinger(cc grpc.ClientConnInterface) interface{ Ping(context.Context) error } {
	return &pinger{cc}
}

func grpcConnection(ctx context.Context, target string) error {
	conn, err := grpc.NewClient(target) // want `conn is never closed`
	if err != nil {
		return err
	}
	return newPinger(conn).Ping(ctx)
}

func grpcServer() int { return len(grpc.NewServer().GetServiceInfo()) }

func websocketHandler(w http.ResponseWriter, r *http.Request) {
	conn, err := new(websocket.Upgrader).Upgrade(w, r, nil) // want `conn is never closed`
	if err != nil {
		return
	}
	conn.WriteJSON(1)
}

func websocketAfterClose(url string) error {
	conn, _, err := websocket.DefaultDialer.Dial(url, nil)
	if err != nil {
		return err
	}
	conn.Close()
	return conn.WriteMessage(websocket.TextMessage, nil) // want `conn is used after it was closed`
}

func span(ctx context.Context, work func(context.Context) error) error {
	ctx, span := otel.Tracer("").Start(ctx, "") // want `span is not ended before the return`
	if err := work(ctx); err != nil {
		span.RecordError(err)
		return err
	}
	span.End()
	return nil
}

func currentSpan(ctx context.Context) { trace.SpanFromContext(ctx).AddEvent("") }
