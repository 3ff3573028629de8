package web

import "net/url"

type Request struct {
	URL  *url.URL
	Form url.Values
}
