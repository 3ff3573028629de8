package libraries

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jmoiron/sqlx"
)

func pgxFirstRow(ctx context.Context, conn *pgx.Conn) (id int, err error) {
	rows, err := conn.Query(ctx, "") // want `rows is not closed before the return`
	if err != nil {
		return 0, err
	}
	if rows.Next() {
		err = rows.Scan(&id)
	}
	return id, err
}

func pgxAllRows(ctx context.Context, pool *pgxpool.Pool) error {
	rows, err := pool.Query(ctx, "")
	if err != nil {
		return err
	}
	for rows.Next() {
		if err := rows.Scan(); err != nil {
			return err
		}
	}
	return rows.Err()
}

func pgxCollected(ctx context.Context, conn *pgx.Conn) ([]int, error) {
	rows, _ := conn.Query(ctx, "")
	return pgx.CollectRows(rows, pgx.RowTo[int])
}

type querier interface {
	Query(context.Context, string, ...any) (pgx.Rows, error)
}

func pgxBehindInterface(ctx context.Context, q querier) error {
	_, err := q.Query(ctx, "") // want `the pgx.Rows from q.Query is never closed`
	return err
}

func pgxTransaction(ctx context.Context, pool *pgxpool.Pool) error {
	tx, err := pool.Begin(ctx) // want `tx is not committed or rolled back before the return`
	if err != nil {
		return err
	}
	if _, err := tx.Exec(ctx, ""); err != nil {
		return err
	}
	return tx.Commit(ctx)
}

func pgxConnection(ctx context.Context, pool *pgxpool.Pool) error {
	conn, err := pool.Acquire(ctx) // want `conn is never released`
	if err != nil {
		return err
	}
	return conn.Ping(ctx)
}

func sqlxFirstRow(db *sqlx.DB, dest any) error {
	rows, err := db.Queryx("") // want `rows is not closed before the return`
	if err != nil || !rows.Next() {
		return err
	}
	return rows.StructScan(dest)
}

func sqlxAllRows(db *sqlx.DB, dest any) error {
	rows, err := db.NamedQuery("", dest)
	if err != nil {
		return err
	}
	for rows.Next() {
		rows.StructScan(dest)
	}
	return rows.Err()
}

func sqlxStatements(db *sqlx.DB, dest any) {
	if stmt, err := db.Preparex(""); err == nil { // want `stmt is never closed`
		stmt.Get(dest)
	}
	if named, err := db.PrepareNamed(""); err == nil { // want `named is never closed`
		named.Exec(dest)
	}
	if stmt, err := db.Preparex(""); err == nil {
		stmt.Close()
	}
}

func sqlxTransaction(db *sqlx.DB, dest any) error {
	tx := db.MustBegin() // want `tx is not committed or rolled back before the return`
	stmt, err := tx.Preparex("")
	if err != nil {
		return err
	}
	stmt.Get(dest)
	return tx.Commit()
}
