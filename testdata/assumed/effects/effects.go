package effects

import (
	"bytes"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"
)

func label(name string, n int) string {
	var b strings.Builder
	b.WriteString(name)
	b.WriteString(fmt.Sprintf("#%d", n))
	return b.String()
}

func Dropped(name string, due time.Time, u *url.URL, ids []int) []int {
	strings.TrimSpace(name)  // want purity
	label(name, 1)           // want purity
	due.AddDate(0, 1, 0)     // want purity
	u.Query().Del("page")    // want purity
	slices.Delete(ids, 0, 1) // want purity
	return ids
}

func capitalize(line []byte) bool {
	bytes.TrimSpace(line)[0] &^= ' '
	return true
}

func Kept(u *url.URL, form url.Values, out *strings.Builder, line []byte) {
	query := u.Query()
	query.Set("page", "2")
	u.RawQuery = query.Encode()
	form.Add("page", "2")
	out.WriteString("done")
	capitalize(line)
}
