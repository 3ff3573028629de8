// Package useafterclose defines an Analyzer that reports uses of closed resources.
//
// # Analyzer useafterclose
//
// useafterclose: report uses of files, connections and channels that are closed
//
// The check follows a resource through variables, fields, helpers, closures and
// wrappers, and reports a use that comes after a close on a possible path. It
// also reports a send on, or a second close of, a closed channel.
//
// Deferred calls run last to first, so here the file is closed before the
// buffer is flushed to it:
//
//	out := bufio.NewWriter(f)
//	defer out.Flush() // out is used after its file was closed
//	defer f.Close()
//
// The other order is right:
//
//	defer f.Close()
//	out := bufio.NewWriter(f)
//	defer out.Flush()
//
// Between goroutines and methods, it reports a close of a channel that nothing
// orders with a send or with another close. It also reports an unlock of a mutex
// that is not locked.
//
// To describe a resource of your own, write //aliasvet:opens, closes, uses or
// keeps in the doc comments of its functions. This check also reports those
// that are malformed.
package useafterclose
