// The protocols of database/sql.
package database

import (
	"context"
	"database/sql"
)

func stopsEarly(db *sql.DB) bool {
	rows, err := db.Query("q") // want `rows is not closed`
	return err == nil && rows.Next()
}

func breaks(db *sql.DB, want int) error {
	rows, err := db.Query("q") // want `rows is not closed`
	if err != nil {
		return err
	}
	for id := 0; rows.Next(); {
		if rows.Scan(&id); id == want {
			break
		}
	}
	return rows.Err()
}

func count(rows *sql.Rows) (n int) {
	for rows.Next() {
		n++
	}
	return n
}

func drainedByHelper(db *sql.DB) int {
	rows, _ := db.Query("q")
	return count(rows)
}

func unscanned(db *sql.DB) {
	db.QueryRow("q") // want `the row from db.QueryRow is never scanned`
}

func scan(row interface{ Scan(...any) error }) error { return row.Scan() }

func scannedByHelper(db *sql.DB) error {
	row := db.QueryRow("q")
	if err := row.Err(); err != nil {
		return err
	}
	return scan(row)
}

func endsWithTransaction(db *sql.DB) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback()
	tx.Prepare("q")
	tx.Query("q")
	return nil
}

func endsWithContext(ctx context.Context, db *sql.DB) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	db.BeginTx(ctx, nil)
}

func failsWithoutRollback(db *sql.DB) error {
	tx, err := db.Begin() // want `tx is not committed or rolled back`
	if err != nil {
		return err
	}
	if _, err := tx.Exec("q"); err != nil {
		return err
	}
	return tx.Commit()
}

func finishedByDefer(db *sql.DB) (err error) {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer func() {
		if p := recover(); p != nil {
			tx.Rollback()
			panic(p)
		} else if err != nil {
			tx.Rollback()
		}
	}()
	if _, err = tx.Exec("q"); err != nil {
		return err
	}
	return tx.Commit()
}

func statement(db *sql.DB) {
	stmt, _ := db.Prepare("q") // want `stmt is never closed`
	stmt.Exec()
}

func connection(ctx context.Context, db *sql.DB) {
	conn, _ := db.Conn(ctx) // want `conn is never closed`
	conn.PingContext(ctx)
}

func Atomically(db *sql.DB, work func(*sql.Tx) error) error {
	tx, err := db.Begin() // want `tx is not committed or rolled back`
	if err != nil {
		return err
	}
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

func Delegated(db *sql.DB, finish func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := finish(tx); err != nil {
		return err
	}
	return nil
}

func first(rows *sql.Rows) (id int) {
	if rows.Next() {
		rows.Scan(&id)
	}
	return id
}

func helperStopsEarly(db *sql.DB) int {
	rows, _ := db.Query("q") // want `rows is never closed`
	return first(rows)
}
