// A fix is offered only where it is certainly right.
package main

import (
	"database/sql"
	"net/http"
	"os"
)

func status(url string) (int, error) {
	resp, err := http.Get(url) // want `never closed`
	if err != nil {
		return 0, err
	} // a comment stays on its line
	return resp.StatusCode, nil
}

func update(db *sql.DB) error {
	tx, err := db.Begin() // want `not committed`
	if err != nil {
		return err
	}
	if _, err := tx.Exec("q"); err != nil {
		return err
	}
	return tx.Commit()
}

func returnedOnSuccess() (*os.File, error) {
	f, err := os.Open("a") // want `not closed`
	if err != nil {
		return nil, err
	}
	if err := f.Sync(); err != nil {
		return nil, err
	}
	return f, nil
}

func inLoop(names []string) {
	for _, name := range names {
		f, err := os.Open(name) // want `never closed`
		if err != nil {
			return
		}
		f.Sync()
	}
}

// The process ends when main returns.
func main() {
	f, _ := os.Open("a")
	f.Sync()
}
