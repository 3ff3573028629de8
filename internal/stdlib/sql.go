package stdlib

import (
	"go/types"
	"slices"

	"github.com/aliasvet/aliasvet/internal/gotypes"
	"github.com/aliasvet/aliasvet/internal/protocol"
)

const queries = "Exec ExecContext Query QueryContext QueryRow QueryRowContext "

var (
	database = protocol.Define(kind{Name: "database", Duty: release, Types: "database/sql.DB"}, methods{
		uses:   queries + "Begin BeginTx Conn Ping PingContext Prepare PrepareContext",
		closes: "Close",
	})
	dbConn = protocol.Define(kind{Name: "database connection", Duty: release, Types: "database/sql.Conn"}, methods{
		uses:   "ExecContext QueryContext QueryRowContext BeginTx PingContext PrepareContext Raw",
		closes: "Close",
	})
	tx = protocol.Define(kind{Name: "transaction", Duty: release, Finish: "Rollback", EndsWithContext: true,
		Types: "database/sql.Tx"}, methods{
		uses:   queries + "Commit Prepare PrepareContext Stmt StmtContext",
		closes: "Commit Rollback",
	})
	stmt = protocol.Define(kind{Name: "statement", Duty: release, Types: "database/sql.Stmt"}, methods{uses: queries, closes: "Close"})
	rows = protocol.Define(kind{Name: "result set", Duty: release, EndsWithContext: true, Types: "database/sql.Rows"}, methods{
		uses:        "Next Scan Columns ColumnTypes",
		closes:      "Close",
		endsIfFalse: "Next NextResultSet",
		endsIfError: "Err",
	})
	row = protocol.Define(kind{Name: "row", Duty: release, Finish: "Scan", EndsWithContext: true, Types: "database/sql.Row"}, methods{
		uses:        "Scan",
		closes:      "Scan",
		endsIfError: "Err",
	})
)

// Work under way outlives DB.Close, and Conn.Close waits for it.
func init() {
	const sql = "(*database/sql."
	describe("database/sql", "Open OpenDB", opens(database))
	describe(sql+"DB)", "Conn", opens(dbConn))
	describe(sql+"DB)", "Begin BeginTx", opens(tx))
	describe(sql+"Conn)", "BeginTx", opens(tx))
	describe(sql+"DB)", "Prepare PrepareContext", yields(stmt))
	describe(sql+"Conn)", "PrepareContext", yields(stmt))
	describe(sql+"Tx)", "Prepare PrepareContext Stmt StmtContext",
		protocol.Func{Opens: []opening{{Protocol: stmt, Tie: protocol.Within, Free: true}}})
	describe(sql+"DB)", "Query QueryContext", opens(rows))
	describe(sql+"DB)", "QueryRow QueryRowContext", opens(row))
	describe(sql+"Stmt)", "Query QueryContext", protocol.Func{Opens: []opening{{Protocol: rows, Tie: protocol.Within, From: protocol.Owner}}})
	describe(sql+"Stmt)", "QueryRow QueryRowContext", protocol.Func{Opens: []opening{{Protocol: row, Tie: protocol.Within, From: protocol.Owner}}})
	describe(sql+"Conn)", "QueryContext", opens(rows))
	describe(sql+"Conn)", "QueryRowContext", opens(row))
	describe(sql+"Tx)", "Query QueryContext", yields(rows))
	describe(sql+"Tx)", "QueryRow QueryRowContext", yields(row))

	sentinels["database/sql.ErrTxDone"] = tx
	sentinels["database/sql.ErrConnDone"] = dbConn
	sentinels["database/sql/driver.ErrBadConn"] = dbConn
}

// IsQuery reports whether p is the protocol of a query's result, which ends with its transaction.
func IsQuery(p *protocol.Protocol) bool { return p == rows || p == row }

// HoldsStatement reports whether t is a statement or a wrapper of one. Those that
// a transaction prepares are closed with it.
func HoldsStatement(t types.Type) bool { return holdsStatement(t, 2) }

func holdsStatement(t types.Type, depth int) bool {
	if p := protocol.ForType(t); p != nil {
		return p == stmt
	}
	s, ok := gotypes.Deref(t).Underlying().(*types.Struct)
	return ok && depth > 0 && slices.ContainsFunc(slices.Collect(s.Fields()), func(field *types.Var) bool {
		return holdsStatement(field.Type(), depth-1)
	})
}
