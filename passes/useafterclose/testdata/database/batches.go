package database

import "database/sql"

func commitsEachBatch(tx *sql.Tx, ids []int) {
	for i, id := range ids {
		tx.Exec("insert", id) // want `tx is used after it was closed \(by Commit`
		if i%100 == 99 {
			tx.Commit()
		}
	}
}

func beginsEachBatch(db *sql.DB, tx *sql.Tx, ids []int) {
	for i, id := range ids {
		if i%100 == 0 {
			tx, _ = db.Begin()
		}
		tx.Exec("insert", id)
		if i%100 == 99 {
			tx.Commit()
		}
	}
}

func goesOnAfterRollback(tx *sql.Tx, ids []int) {
	for _, id := range ids {
		if _, err := tx.Exec("insert", id); err != nil { // want `tx is used after it was closed \(by Rollback`
			tx.Rollback()
		}
	}
}

func rollsBackAtLast(tx *sql.Tx, ids []int) {
	for i, id := range ids {
		if _, err := tx.Exec("insert", id); err != nil && i == len(ids)-1 {
			tx.Rollback()
		}
	}
}
