package web

import (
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

func servePage(w http.ResponseWriter, r *http.Request) {
	name := r.URL.Path
	if name == "/" {
		name = "/index.html"
	}
	body, err := static.ReadFile("static" + name)
	if err != nil {
		refuse(w, errNoPage)
		return
	}
	reply{contentType: contentTypes[path.Ext(name)], body: body}.send(w, http.StatusOK)
}

type formatsJSON struct {
	Extensions []string `json:"extensions"`
}

// listFormats tells the page which files hold scores.
func (s *server) listFormats(w http.ResponseWriter, _ *http.Request) {
	result, err := jsonReply(formatsJSON{formats.Extensions()})
	s.respond(w, result, err)
}
