package protocol

import "strings"

// on lists a protocol's methods by their effect.
type on map[Effect]string

var (
	byName = map[string]*Protocol{}
	byType = map[typeName]*Protocol{}
)

func define(p Protocol, methods on) *Protocol {
	p.methods = map[string]Effect{}
	for effect, names := range methods {
		for name := range strings.FieldsSeq(names) {
			p.methods[name] |= effect
		}
	}
	if p.Finish == "" {
		p.Finish = "Close"
	}
	byName[p.Name] = &p
	for name := range strings.FieldsSeq(p.types) {
		byType[splitType(name)] = &p
	}
	return &p
}

const deadlines = " SetDeadline SetReadDeadline SetWriteDeadline"

// Channel is the protocol of channels, whose operations it names like methods.
var Channel = define(Protocol{Name: "channel"}, on{Uses: "send close", Closes: "close"})

// Stream is the protocol of an [io.ReadCloser] or [io.WriteCloser] of unknown type.
var Stream = define(Protocol{Name: "stream", Duty: Release, Interruptible: true, Virtual: true}, on{Uses: "Read Write", Closes: "Close"})

// sink is that of a stream to write to, whose Close often commits what was written.
var sink = define(Protocol{Name: "output stream", Duty: Complete, Interruptible: true, Virtual: true},
	on{Uses: "Write", Closes: "Close"})

// Iterator is the protocol of the stop function from [iter.Pull]. To call it hands it on.
var Iterator = define(Protocol{Name: "iterator", Duty: Release, Finish: "stop"}, nil)

// Declared is the protocol of every resource that a user declares.
var Declared = define(Protocol{Name: "resource", Duty: Release}, nil)

// A method that is not listed is legal at any time and has no effect.
var (
	fileMethods = on{
		Uses: "Chdir Chmod Chown Fd Read ReadAt ReadDir ReadFrom Readdir Readdirnames Seek Stat Sync Truncate " +
			"Write WriteAt WriteString WriteTo" + deadlines,
		Closes: "Close",
		Keeps:  "Fd",
	}
	file    = define(Protocol{Name: "file", Duty: Release, types: "os.File"}, fileMethods)
	anyFile = define(Protocol{Name: "file handle", Duty: Release, Virtual: true}, fileMethods)
	root    = define(Protocol{Name: "root", Duty: Release, types: "os.Root"}, on{
		Uses: "Chmod Chown Chtimes Create Lchown Link Lstat Mkdir MkdirAll Open OpenFile OpenRoot ReadFile " +
			"Readlink Remove RemoveAll Rename Stat Symlink WriteFile",
		Closes: "Close",
		Keeps:  "FS",
	})
	rootFS = define(Protocol{Name: "file system"}, on{Uses: "Open ReadFile ReadDir ReadLink Stat Lstat"})
	conn   = define(Protocol{Name: "connection", Duty: Release, Interruptible: true,
		types: "net.Conn net.PacketConn net.conn net.TCPConn net.UDPConn net.UnixConn net.IPConn crypto/tls.Conn"}, on{
		Uses:   "Read Write ReadFrom WriteTo ReadFromUDP WriteToUDP ReadMsgUDP WriteMsgUDP ReadMsgUnix WriteMsgUnix",
		Closes: "Close",
		Keeps:  "NetConn",
	})
	listener = define(Protocol{Name: "listener", Duty: Release, Interruptible: true,
		types: "net.Listener net.TCPListener net.UnixListener"}, on{
		Uses:   "Accept AcceptTCP AcceptUnix",
		Closes: "Close",
	})
	client = define(Protocol{Name: "client", Duty: Release, Interruptible: true, types: "net/smtp.Client net/rpc.Client"}, on{
		Uses:   "Auth Data Hello Mail Noop Rcpt StartTLS Verify Call Go",
		Closes: "Close Quit",
	})
	bodyMethods = on{Uses: "Read", Closes: "Close"}
	body        = define(Protocol{Name: "response body", Duty: Release, Interruptible: true}, bodyMethods)
	anyBody     = define(Protocol{Name: "HTTP response body", Duty: Release, Interruptible: true, Virtual: true}, bodyMethods)

	pipe = define(Protocol{Name: "pipe", Interruptible: true, types: "io.PipeReader io.PipeWriter"}, on{
		Uses:   "Read Write",
		Closes: "Close CloseWithError",
	})
	// Waiting for a command closes the pipes from it.
	command  = define(Protocol{Name: "command", Interruptible: true, types: "os/exec.Cmd"}, on{Closes: "Wait Run"})
	zipFile  = define(Protocol{Name: "zip file", Duty: Release, types: "archive/zip.ReadCloser"}, on{Closes: "Close"})
	database = define(Protocol{Name: "database", Duty: Release, types: "database/sql.DB"}, on{
		Uses:   queries + "Begin BeginTx Conn Ping PingContext Prepare PrepareContext",
		Closes: "Close",
	})
	dbConn = define(Protocol{Name: "database connection", Duty: Release, types: "database/sql.Conn"}, on{
		Uses:   "ExecContext QueryContext QueryRowContext BeginTx PingContext PrepareContext Raw",
		Closes: "Close",
	})
	tx = define(Protocol{Name: "transaction", Duty: Release, Finish: "Rollback", EndsWithContext: true, types: "database/sql.Tx"}, on{
		Uses:   queries + "Commit Prepare PrepareContext Stmt StmtContext",
		Closes: "Commit Rollback",
	})
	stmt = define(Protocol{Name: "statement", Duty: Release, types: "database/sql.Stmt"}, on{Uses: queries, Closes: "Close"})
	rows = define(Protocol{Name: "result set", Duty: Release, EndsWithContext: true, types: "database/sql.Rows"}, on{
		Uses:        "Next Scan Columns ColumnTypes",
		Closes:      "Close",
		EndsIfFalse: "Next NextResultSet",
		EndsIfError: "Err",
	})
	row = define(Protocol{Name: "row", Duty: Release, Finish: "Scan", EndsWithContext: true, types: "database/sql.Row"}, on{
		Uses:        "Scan",
		Closes:      "Scan",
		EndsIfError: "Err",
	})

	compressor = define(Protocol{Name: "compressor", Duty: Complete, Through: "Write",
		types: "compress/gzip.Writer compress/zlib.Writer compress/flate.Writer compress/lzw.Writer"}, on{
		Uses:   "Write Close",
		Closes: "Close",
		Resets: "Reset",
	})
	archive = define(Protocol{Name: "archive writer", Duty: Complete, Through: "Write",
		types: "archive/tar.Writer archive/zip.Writer"}, on{
		Uses:   "Write WriteHeader AddFS Copy Create CreateHeader CreateRaw Close",
		Closes: "Close",
	})
	multipart = define(Protocol{Name: "multipart writer", Duty: Complete, Through: "Write", types: "mime/multipart.Writer"}, on{
		Uses:   "CreateFormField CreateFormFile CreatePart WriteField Close",
		Closes: "Close",
	})
	entry = define(Protocol{Name: "entry"}, on{Uses: "Write"})
	// A base64 or base32 encoder holds back the last partial block.
	blockEncoder = define(Protocol{Name: "block encoder", Duty: Complete, Through: "Write"}, on{Uses: "Write", Closes: "Close"})
	buffer       = define(Protocol{Name: "buffered writer", Duty: Complete, Finish: "Flush", Through: "Write",
		types: "bufio.Writer encoding/csv.Writer text/tabwriter.Writer"}, on{
		Uses:    "Write WriteAll WriteByte WriteRune WriteString ReadFrom Flush",
		Flushes: "Flush WriteAll",
		Resets:  "Reset Init",
	})
	writer = define(Protocol{Name: "writer", Through: "Write",
		types: "log.Logger log/slog.Logger encoding/json.Encoder encoding/xml.Encoder encoding/gob.Encoder"}, on{
		Uses: "Write Encode Output Print Printf Println Fatal Fatalf Fatalln Panic Panicf Panicln " +
			"Info InfoContext Warn WarnContext Error ErrorContext Log LogAttrs",
		Resets: "SetOutput",
		Keeps:  "Writer Handler With WithGroup",
	})
	reader = define(Protocol{Name: "reader", Through: "Read",
		types: "bufio.Reader bufio.Scanner encoding/json.Decoder encoding/xml.Decoder encoding/gob.Decoder " +
			"encoding/csv.Reader compress/gzip.Reader archive/tar.Reader"}, on{
		Uses:   "Read ReadAll ReadByte ReadBytes ReadLine ReadRune ReadSlice ReadString WriteTo Peek Scan Decode Token Next",
		Resets: "Reset",
	})
)

const queries = "Exec ExecContext Query QueryContext QueryRow QueryRowContext "

var std = func() map[string]*Func {
	funcs := map[string]*Func{}
	// add gives f to each of names, which share a prefix.
	add := func(prefix, names string, f Func) {
		for name := range strings.FieldsSeq(names) {
			funcs[prefix+"."+name] = &f
		}
	}
	opens := func(p *Protocol) Func { return Func{Opens: []Opening{{Protocol: p}}} }
	tied := func(p *Protocol, tie Tie, arg int) Func {
		return Func{Opens: []Opening{{Protocol: p, Tie: tie, Arg: arg}}}
	}
	pair := func(p *Protocol, free bool) Func {
		return Func{Opens: []Opening{{Protocol: p, Free: free}, {Result: 1, Protocol: p, Free: free}}}
	}

	add("os", "Open OpenFile OpenInRoot Create CreateTemp", opens(file))
	add("io/ioutil", "TempFile", opens(file))
	add("(*net/http.Request)", "FormFile", opens(file))
	add("(*mime/multipart.FileHeader)", "Open", opens(file))
	add("os", "Pipe", pair(file, false))
	add("os", "OpenRoot", opens(root))
	add("(*os.Root)", "Open OpenFile Create", opens(file))
	add("(*os.Root)", "OpenRoot", opens(root))
	add("(*os.Root)", "FS", tied(rootFS, Within, 0))
	add("io", "Pipe", pair(pipe, true))
	add("iter", "Pull Pull2", Func{Opens: []Opening{{Result: 1, Protocol: Iterator}}})
	add("os/exec", "Command CommandContext", opens(command))
	add("(*os/exec.Cmd)", "Start Run Output CombinedOutput",
		Func{Calls: []Call{{0, "Stdin", "Read"}, {0, "Stdout", "Write"}, {0, "Stderr", "Write"}}})
	add("(*os/exec.Cmd)", "StdoutPipe StderrPipe", tied(pipe, Within, 0))
	add("archive/zip", "OpenReader", opens(zipFile))
	add("(*archive/zip.File)", "Open OpenRaw", Func{Calls: []Call{{0, Origin, Use}}})

	add("net", "Dial DialTimeout DialTCP DialUDP DialUnix DialIP ListenPacket ListenUDP ListenUnixgram FileConn", opens(conn))
	add("(*net.Dialer)", "Dial DialContext", opens(conn))
	add("crypto/tls", "Dial DialWithDialer", opens(conn))
	add("(*crypto/tls.Dialer)", "Dial DialContext", opens(conn))
	add("(*net.ListenConfig)", "ListenPacket", opens(conn))
	add("(net/http.Hijacker)", "Hijack", opens(conn))
	add("(*net/http.ResponseController)", "Hijack", opens(conn))
	add("net", "Pipe", pair(conn, true))
	add("net", "Listen ListenTCP ListenUnix FileListener", opens(listener))
	add("(*net.ListenConfig)", "Listen", opens(listener))
	add("crypto/tls", "Listen", opens(listener))
	add("(net.Listener)", "Accept", opens(conn))
	add("(*net.TCPListener)", "Accept AcceptTCP", opens(conn))
	add("(*net.UnixListener)", "Accept AcceptUnix", opens(conn))
	add("(*net.TCPListener)", "File", opens(file))
	add("(*net.UnixListener)", "File", opens(file))

	add("net/smtp", "Dial", opens(client))
	add("net/rpc", "Dial DialHTTP DialHTTPPath", opens(client))
	add("net/smtp", "NewClient", Func{ // closing either one will do
		Opens: []Opening{{Protocol: client, Tie: Within, Free: true}},
		Calls: []Call{{0, "", "Read"}, {0, "", Keep}},
	})

	// The transport closes a request's body, even on errors.
	response := []Opening{{Protocol: body, Field: "Body"}}
	sends := func(arg int, field string) Func {
		return Func{Opens: response, Calls: []Call{{arg, field, "Read"}, {arg, field, "Close"}}}
	}
	add("net/http", "Get PostForm", Func{Opens: response})
	add("(*net/http.Client)", "Get PostForm", Func{Opens: response})
	add("net/http", "Post", sends(2, ""))
	add("(*net/http.Client)", "Post", sends(3, ""))
	add("(*net/http.Client)", "Do", sends(1, "Body"))
	add("(*net/http.Transport)", "RoundTrip", sends(1, "Body"))
	add("(*net/http/httptest.ResponseRecorder)", "Result", Func{Opens: []Opening{{Protocol: reader, Field: "Body"}}})
	add("net/http", "NewRequest", Func{Opens: []Opening{{Field: "Body", Tie: Over, Arg: 2}}})
	add("net/http", "NewRequestWithContext", Func{Opens: []Opening{{Field: "Body", Tie: Over, Arg: 3}}})
	add("net/http", "ServeContent", Func{Calls: []Call{{4, "", "Read"}}})
	add("net/http", "Serve ServeTLS", Func{Calls: []Call{{0, "", "Accept"}, {0, "", Keep}}})
	add("(*net/http.Server)", "Serve ServeTLS", Func{Calls: []Call{{1, "", "Accept"}, {1, "", Keep}}})

	// Work under way outlives DB.Close, and Conn.Close waits for it.
	const sql = "(*database/sql."
	add("database/sql", "Open OpenDB", opens(database))
	add(sql+"DB)", "Conn", opens(dbConn))
	add(sql+"DB)", "Begin BeginTx", opens(tx))
	add(sql+"Conn)", "BeginTx", opens(tx))
	add(sql+"DB)", "Prepare PrepareContext", tied(stmt, Within, 0))
	add(sql+"Conn)", "PrepareContext", tied(stmt, Within, 0))
	add(sql+"Tx)", "Prepare PrepareContext Stmt StmtContext", Func{Opens: []Opening{{Protocol: stmt, Tie: Within, Free: true}}})
	for _, recv := range []string{"DB)", "Stmt)"} {
		add(sql+recv, "Query QueryContext", opens(rows))
		add(sql+recv, "QueryRow QueryRowContext", opens(row))
	}
	add(sql+"Conn)", "QueryContext", opens(rows))
	add(sql+"Conn)", "QueryRowContext", opens(row))
	add(sql+"Tx)", "Query QueryContext", tied(rows, Within, 0))
	add(sql+"Tx)", "QueryRow QueryRowContext", tied(row, Within, 0))

	add("compress/gzip", "NewWriter NewWriterLevel", tied(compressor, Over, 0))
	add("compress/zlib", "NewWriter NewWriterLevel NewWriterLevelDict", tied(compressor, Over, 0))
	add("compress/flate", "NewWriter NewWriterDict", tied(compressor, Over, 0))
	add("compress/lzw", "NewWriter", tied(compressor, Over, 0))
	add("archive/tar", "NewWriter", tied(archive, Over, 0))
	add("archive/zip", "NewWriter", tied(archive, Over, 0))
	add("mime/multipart", "NewWriter", tied(multipart, Over, 0))
	add("(*archive/zip.Writer)", "Create CreateHeader CreateRaw", tied(entry, Within, 0))
	add("(*mime/multipart.Writer)", "CreateFormField CreateFormFile CreatePart", tied(entry, Within, 0))
	add("encoding/base64", "NewEncoder", tied(blockEncoder, Over, 1))
	add("encoding/base32", "NewEncoder", tied(blockEncoder, Over, 1))
	add("bufio", "NewWriter NewWriterSize", tied(buffer, Over, 0))
	add("encoding/csv", "NewWriter", tied(buffer, Over, 0))
	add("text/tabwriter", "NewWriter", tied(buffer, Over, 0))
	add("log", "New", tied(writer, Over, 0))
	add("log/slog", "New NewTextHandler NewJSONHandler", tied(writer, Over, 0))
	for _, pkg := range []string{"encoding/json", "encoding/xml", "encoding/gob"} {
		add(pkg, "NewEncoder", tied(writer, Over, 0))
		add(pkg, "NewDecoder", tied(reader, Over, 0))
	}
	for _, recv := range []string{"(*text/template.Template)", "(*html/template.Template)"} {
		add(recv, "Execute ExecuteTemplate", Func{Calls: []Call{{1, "", "Write"}}})
	}
	add("bufio", "NewReader NewReaderSize NewScanner", tied(reader, Over, 0))
	add("io", "LimitReader MultiReader NewSectionReader NopCloser TeeReader", tied(reader, Over, 0))
	add("io", "MultiWriter", tied(writer, Over, 0))
	for _, pkg := range []string{"encoding/csv", "compress/gzip", "compress/zlib", "compress/flate", "compress/bzip2", "archive/tar"} {
		add(pkg, "NewReader", tied(reader, Over, 0))
	}
	return funcs
}()
