package forms

// A Cache is implemented by an importer.
type Cache interface {
	Get(key string) any
	Set(key string, value any)
}

type entry struct{ hits int }

func Hit(c Cache, key string) {
	if e, ok := c.Get(key).(entry); ok { // want `never succeeds: only \*entry \(stored at stray.go:\d+\) is ever put in an interface, never entry`
		c.Set(key, &entry{e.hits + 1})
	}
	c.Set(key, &entry{1})
}

type form struct{ Name string }

// The cache may make a *form by reflection.
func Bind(c Cache) string {
	c.Set("model", form{})
	return c.Get("bound").(*form).Name
}

type row struct{ ID int }

// It may hand out the elements of a slice.
func Rows(c Cache, n int) int {
	c.Set("first", &row{n})
	c.Set("all", []row{{n}})
	return c.Get("each").(row).ID
}

// An importer may store either form of an exported type.
type Item struct{ ID int }

func Lookup(c Cache, n int) int {
	c.Set("item", &Item{n})
	return c.Get("other").(Item).ID
}
