package demand

// A Batch lets the long searches among many queries without a budget go on from
// one another. Such searches mostly cover the same large part of a program, and
// what a finished pass has found holds for any question. Whether an answer is
// complete stays the same, and so do its items then, but not their order.
type Batch struct{ pass *pass }

// shortSearch is the number of nodes up to which a query of a batch runs alone.
const shortSearch = 2500

func answerInBatch[T comparable](ix *Index, opts Options, ask func(p *pass, out *stream[T]), satisfied func([]T) bool) Answer[T] {
	short := answer(ix, Options{Algorithm: opts.Algorithm, Budget: shortSearch}, ask, satisfied)
	if short.Nodes <= shortSearch {
		return short
	}
	batch := opts.Batch
	if batch.pass == nil {
		batch.pass = &pass{query: &query{Index: ix, Options: opts}}
	}
	p := batch.pass
	p.nodes = short.Nodes
	a := run(p, ask)
	if a.Nodes = p.nodes; len(p.tasks) > 0 {
		batch.pass = nil // the next query would have to finish it
	}
	if opts.Algorithm == Refined && !(a.Complete && satisfied(a.Items)) {
		// Only the first pass is the same for all questions.
		return answer(ix, Options{Algorithm: Refined}, ask, satisfied)
	}
	return a
}
