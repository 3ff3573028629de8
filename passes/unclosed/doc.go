// Package unclosed defines an Analyzer that reports resources that are never closed.
//
// # Analyzer unclosed
//
// unclosed: report files, connections, bodies, rows and writers left open
//
// The check reports a resource that on some path is neither closed nor handed
// on. It sees what helpers, deferred closures and wrapper types do with the
// resource. A path that ends the process leaks nothing.
//
// Here the body stays open when the status is wrong:
//
//	resp, err := client.Get(url) // resp.Body is not closed before the return
//	if err != nil {
//		return err
//	}
//	if resp.StatusCode != http.StatusOK {
//		return errors.New(resp.Status)
//	}
//	defer resp.Body.Close()
//
// Deferring the Close at once covers every path:
//
//	resp, err := client.Get(url)
//	if err != nil {
//		return err
//	}
//	defer resp.Body.Close()
//	if resp.StatusCode != http.StatusOK {
//		return errors.New(resp.Status)
//	}
//
// A field, map or slice owns what it holds if some code closes that. The check
// also reports what is dropped from its owner without being closed, a Close
// method that forgets a field, and what is put again and again where no close
// can reach it.
//
// The check also reports a mutex that one exit forgets to unlock, and the reader
// of a pipe that is abandoned while a goroutine writes to it.
//
// Most resources are inferred from their code, and -unclosed.inferred tells why.
// To describe one yourself, write //aliasvet:opens, closes, uses or keeps in the
// doc comments of its functions.
package unclosed
