// Package libraries uses real modules, for which nothing is declared. Each
// function that is not meant to have a finding shows a correct look-alike.
package libraries

import (
	"github.com/dgraph-io/badger/v4"
	"go.etcd.io/bbolt"
)

func boltDatabase(name string) error {
	db, err := bbolt.Open(name, 0o600, nil) // want `db is never closed`
	if err != nil {
		return err
	}
	return db.Update(func(tx *bbolt.Tx) error { return tx.DeleteBucket(nil) })
}

func boltTransaction(db *bbolt.DB) error {
	tx, err := db.Begin(true) // want `tx is not committed or rolled back before the return`
	if err != nil {
		return err
	}
	if _, err := tx.CreateBucket(nil); err != nil {
		return err
	}
	return tx.Commit()
}

func boltRolledBack(db *bbolt.DB) error {
	tx, err := db.Begin(true)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	return tx.Commit()
}

func boltAfterCommit(tx *bbolt.Tx) error {
	tx.Commit()
	return tx.DeleteBucket(nil) // want `tx is used after it was closed`
}

func badgerTransaction(db *badger.DB) error {
	txn := db.NewTransaction(true) // want `txn is not committed or discarded before the return`
	if err := txn.Set(nil, nil); err != nil {
		return err
	}
	return txn.Commit()
}

func badgerIterator(txn *badger.Txn) (n int) {
	it := txn.NewIterator(badger.DefaultIteratorOptions) // want `it is never closed`
	for it.Rewind(); it.Valid(); it.Next() {
		n++
	}
	return n
}

func badgerBatch(db *badger.DB) error {
	return db.NewWriteBatch().Flush()
}
