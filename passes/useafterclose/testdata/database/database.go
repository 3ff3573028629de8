// The protocols of database/sql.
package database

import "database/sql"

func list(db *sql.DB) (*sql.Rows, error) {
	rows, err := db.Query("q")
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	return rows, nil
}

func returnedRows(db *sql.DB) {
	rows, err := list(db)
	for err == nil && rows.Next() { // want `rows is used after it was closed`
	}
}

func errAfterClose(rows *sql.Rows) error {
	rows.Close()
	return rows.Err()
}

func rollbackAfterCommit(tx *sql.Tx) error {
	defer tx.Rollback()
	return tx.Commit()
}

func commitAfterRollback(tx *sql.Tx) error {
	if _, err := tx.Exec("q"); err != nil {
		tx.Rollback()
	}
	return tx.Commit() // want `tx is used after it was closed \(by Rollback`
}

func commitInLoop(tx *sql.Tx, batches []string) error {
	for _, batch := range batches {
		if _, err := tx.Exec(batch); err != nil { // want `tx is used after it was closed \(by Commit`
			return err
		}
		if err := tx.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func finishedByDefer(tx *sql.Tx) (err error) {
	defer func() {
		if err != nil {
			tx.Rollback()
			return
		}
		err = tx.Commit()
	}()
	_, err = tx.Exec("q")
	return err
}

func rowsAfterCommit(tx *sql.Tx) {
	rows, _ := tx.Query("q")
	tx.Commit()
	rows.Next() // want `rows is used after its transaction was closed`
}

func statementOutlivesTransaction(db *sql.DB, tx *sql.Tx) {
	stmt, _ := db.Prepare("q")
	tx.Stmt(stmt).Exec()
	tx.Commit()
	stmt.Exec()
}

func scannedTwice(db *sql.DB) {
	row := db.QueryRow("q")
	row.Scan()
	row.Scan() // want `row is used after it was closed \(by Scan`
}

func nextResultSet(rows *sql.Rows) {
	for rows.Next() {
	}
	for rows.NextResultSet() && rows.Next() {
	}
}
