package web

import (
	"embed"
	"net/http"
	"path"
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
