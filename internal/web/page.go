package web

import (
	"cmp"
	"embed"
	"net/http"
	"path"

	"melodyfind/internal/formats"
)

//go:embed static
var static embed.FS

// contentTypes is not left to package mime, which asks the system: a browser refuses a module of the wrong type.
var contentTypes = map[string]string{
	".html":  "text/html; charset=utf-8",
	".css":   "text/css; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".svg":   "image/svg+xml",
	".txt":   "text/plain; charset=utf-8",
	".woff2": "font/woff2",
}

func servePage(r *http.Request) (reply, error) {
	name := cmp.Or(r.URL.Path[1:], "index.html")
	body, err := static.ReadFile("static/" + name)
	if err != nil {
		return reply{}, errNoPage
	}
	return reply{contentType: contentTypes[path.Ext(name)], body: body}, nil
}

// listFormats tells the page which files hold scores.
func listFormats(*http.Request) (reply, error) {
	return jsonReply(struct {
		Extensions []string `json:"extensions"`
	}{formats.Extensions()})
}
