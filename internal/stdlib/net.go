package stdlib

import "github.com/aliasvet/aliasvet/internal/protocol"

var (
	conn = protocol.Define(kind{Name: "connection", Duty: release, Interruptible: true,
		Types: "net.Conn net.PacketConn net.conn net.TCPConn net.UDPConn net.UnixConn net.IPConn crypto/tls.Conn"}, methods{
		uses: "Read ReadFrom ReadFromIP ReadFromUDP ReadFromUDPAddrPort ReadFromUnix " +
			"ReadMsgIP ReadMsgUDP ReadMsgUDPAddrPort ReadMsgUnix " +
			"Write WriteTo WriteToIP WriteToUDP WriteToUDPAddrPort WriteToUnix " +
			"WriteMsgIP WriteMsgUDP WriteMsgUDPAddrPort WriteMsgUnix File",
		closes: "Close",
		keeps:  "NetConn",
	})
	listener = protocol.Define(kind{Name: "listener", Duty: release, Interruptible: true,
		Types: "net.Listener net.TCPListener net.UnixListener"}, methods{
		uses:   "Accept AcceptTCP AcceptUnix File",
		closes: "Close",
	})
	client = protocol.Define(kind{Name: "client", Duty: release, Interruptible: true, Types: "net/smtp.Client net/rpc.Client"}, methods{
		uses:   "Auth Data Hello Mail Noop Rcpt Reset StartTLS Verify Call Go",
		closes: "Close Quit",
	})
)

func init() {
	describe("net", "Dial DialTimeout DialTCP DialUDP DialUnix DialIP FileConn FilePacketConn "+
		"ListenPacket ListenIP ListenUDP ListenMulticastUDP ListenUnixgram", opens(conn))
	describe("(*net.Dialer)", "Dial DialContext DialIP DialTCP DialUDP DialUnix", opens(conn))
	describe("(*net.ListenConfig)", "ListenPacket", opens(conn))
	describe("net", "Pipe", opensPair(conn, true))
	describe("net", "Listen ListenTCP ListenUnix FileListener", opens(listener))
	describe("(*net.ListenConfig)", "Listen", opens(listener))
	describe("(net.Listener)", "Accept", opens(conn))
	describe("(*net.TCPListener)", "Accept AcceptTCP", opens(conn))
	describe("(*net.UnixListener)", "Accept AcceptUnix", opens(conn))
	for _, recv := range []string{"(*net.conn)", "(*net.TCPListener)", "(*net.UnixListener)"} {
		describe(recv, "File", opens(file)) // a duplicate
	}

	describe("crypto/tls", "Dial DialWithDialer", opens(conn))
	describe("(*crypto/tls.Dialer)", "Dial DialContext", opens(conn))
	describe("crypto/tls", "Listen", opens(listener))
	cast("(*crypto/tls.Conn)", "Handshake HandshakeContext", ShakesHands)

	describe("net/smtp", "Dial", opens(client))
	describe("net/smtp", "NewClient", protocol.Func{ // closing either one will do
		Opens: []opening{{Protocol: client, Tie: protocol.Within, Free: true}},
		Calls: []call{reads(0), takes(0)},
	})
}
