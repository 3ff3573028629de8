package stdlib

import (
	"go/types"

	"github.com/aliasvet/aliasvet/internal/protocol"
)

var (
	bodyMethods = methods{uses: "Read", closes: "Close"}
	body        = protocol.Define(kind{Name: "response body", Duty: release, NeedsContext: true, Interruptible: true}, bodyMethods)
	anyBody     = protocol.Define(kind{Name: "HTTP response body", Duty: release, NeedsContext: true, Interruptible: true, Virtual: true}, bodyMethods)
)

func init() {
	// The transport closes a request's body, even on errors.
	response := []opening{{Protocol: body, Field: "Body"}}
	sends := func(arg int, field string) protocol.Func {
		return protocol.Func{Opens: response, Calls: []call{
			{Arg: arg, Field: field, Method: "Read"},
			{Arg: arg, Field: field, Method: "Close"},
		}}
	}
	describe("net/http", "Get PostForm", protocol.Func{Opens: response})
	describe("(*net/http.Client)", "Get PostForm", protocol.Func{Opens: response})
	describe("net/http", "Post", sends(2, ""))
	describe("(*net/http.Client)", "Post", sends(3, ""))
	describe("(*net/http.Client)", "Do", sends(1, "Body"))
	describe("(*net/http.Transport)", "RoundTrip", sends(1, "Body"))
	describe("(*net/http.ClientConn)", "RoundTrip", sends(1, "Body"))
	head := protocol.Func{Opens: []opening{{Protocol: body, Field: "Body", Free: true}}}
	describe("net/http", "Head", head)
	describe("(*net/http.Client)", "Head", head)

	describe("net/http", "NewRequest", protocol.Func{Copies: []copyOf{{Field: "Method"}, {Field: "Body", Arg: 2}}})
	describe("net/http", "NewRequestWithContext",
		protocol.Func{Copies: []copyOf{{Field: protocol.Context}, {Field: "Method", Arg: 1}, {Field: "Body", Arg: 3}}})
	describe("(*net/http.Request)", "Clone WithContext",
		protocol.Func{Copies: []copyOf{{Field: protocol.Context, Arg: 1}, {Field: "Method", From: "Method"}, {Field: "Body", From: "Body"}}})

	// To dump a body is to close it, and to leave a copy in its place.
	describe("net/http/httputil", "DumpRequest DumpRequestOut DumpResponse", calls(
		call{Field: "Body", Method: "Read", If: 1}, call{Field: "Body", Method: protocol.Keep, If: 1}))

	describe("(*net/http.Request)", "FormFile", opens(file))
	describe("(net/http.Hijacker)", "Hijack", opens(conn))
	describe("(*net/http.ResponseController)", "Hijack", opens(conn))
	cast("net/http", "MaxBytesReader", Limits)
	describe("net/http", "ServeContent", calls(reads(4)))
	describe("net/http", "Serve ServeTLS", calls(call{Method: "Accept"}, takes(0)))
	describe("(*net/http.Server)", "Serve ServeTLS", calls(call{Arg: 1, Method: "Accept"}, takes(1)))

	describe("(*net/http/httptest.ResponseRecorder)", "Result", protocol.Func{Opens: []opening{{Protocol: reader, Field: "Body"}}})
}

// IsResponse reports whether t is *http.Response, whose body is a resource.
func IsResponse(t types.Type) bool { return isPointerTo(t, "net/http", "Response") }

// IsRequest reports whether t is *http.Request.
func IsRequest(t types.Type) bool { return isPointerTo(t, "net/http", "Request") }

// NoBody names the variable that holds a body which needs no closing.
const NoBody = "net/http.NoBody"
