// A lone test for the wrong numeric type is a near miss.
package main

import "time"

func port(v any) uint16 {
	n, _ := v.(uint16) // want `never succeeds: v holds int \(stored at main.go:\d+\), never uint16`
	return n
}

func timeout(v any) time.Duration {
	if d, ok := v.(time.Duration); ok { // want `v holds int .*, never time.Duration`
		return d
	}
	return time.Second
}

func fastPath(v any) int64 {
	if n, ok := v.(int64); ok {
		return n
	}
	return anyInteger(v)
}

func anyInteger(v any) int64 {
	switch n := v.(type) {
	case int32:
		return int64(n)
	case int:
		return int64(n)
	}
	return 0
}

func oneOfMany(v any) bool {
	switch v.(type) {
	case string, float64:
		return true
	}
	return false
}

func main() {
	port(80)
	timeout(5)
	fastPath(1)
	oneOfMany(1)
}
