package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/url"
	"strings"

	"github.com/pkg/browser"
	"github.com/spf13/pflag"

	"melodyfind/corpus"
	"melodyfind/internal/web"
	"melodyfind/internal/web/added"
	"melodyfind/internal/web/phone"
)

var serveCommand = command{
	name:     "serve",
	operands: "[-i FILE|FOLDER | --demo] [--open] [--phone] [--addr 127.0.0.1:PORT]",
	summary:  "Hum, play or type a tune into a page in your browser",
	examples: `
  melodyfind serve --open                   open the page; music can be added there
  melodyfind serve --phone                  also show a code that a phone on your Wi-Fi can scan, to hum into it
  melodyfind serve -i folk.idx              serve an index, and pick it up again when it is rebuilt
  melodyfind serve -i ~/Music/midi          serve a folder without saving an index
  melodyfind serve --addr 127.0.0.1:0       take any free port
  melodyfind serve --public-url https://tunes.example.org    stand behind a proxy`,
	define: defineServe,
}

// A browser remembers the permission for the microphone by port, so the default is a fixed one.
const defaultAddress, anyFreeAddress = "127.0.0.1:7440", "127.0.0.1:0"

type serveFlags struct {
	from                  *source
	address, publicURL    string
	phoneAddress          string
	open, readOnly, phone bool
}

func defineServe(flags *pflag.FlagSet) action {
	f := &serveFlags{from: defineSource(flags)}
	flags.StringVar(&f.address, "addr", "", "listen on `HOST:PORT` (default "+defaultAddress+", or a free port if that is taken)")
	flags.BoolVar(&f.open, "open", false, "open the page in your browser")
	flags.BoolVar(&f.phone, "phone", false, "let phones on the local network search, once they have scanned a code")
	flags.StringVar(&f.phoneAddress, "phone-addr", "", "listen for phones on `IP[:PORT]` (default this computer's private address, and 7441)")
	flags.StringVar(&f.publicURL, "public-url", "", "also answer to the `URL` of a proxy in front of the server")
	flags.BoolVar(&f.readOnly, "read-only", false, "take no music on the page, and leave out what was added there")
	return func(ctx context.Context, out *console, args []string) (status, error) {
		if len(args) > 0 {
			return failed, fmt.Errorf("serve takes no files; to serve %s, put -i before it", args[0])
		}
		// Ctrl-C is how a server is meant to end, even while it still reads a folder.
		if err := f.serve(ctx, out); err != nil && ctx.Err() == nil {
			return failed, err
		}
		return found, nil
	}
}

func (f *serveFlags) serve(ctx context.Context, out *console) (err error) {
	options := web.Options{Logger: log.New(noteWriter{out}, "", 0), BuiltIn: f.from.demo}
	if f.publicURL != "" {
		if options.Public, err = web.ParsePublicURL(f.publicURL); err != nil {
			return fmt.Errorf("--public-url: %w", err)
		}
	}
	collection, err := f.from.openIndex(ctx, out)
	if errors.Is(err, errNoIndex) {
		out.note("found no index, so serving the music added on the page, or until there is some the built-in tunes")
		options.BuiltIn, options.StandIn = true, true
		collection, err = corpus.Demo()
	}
	if err != nil {
		return err
	}
	addresses := []string{defaultAddress, anyFreeAddress}
	if f.address != "" {
		addresses = []string{f.address}
	}
	listener, err := listenOnFirst(addresses)
	if err != nil {
		collection.Close()
		return err
	}
	if web.IsLoopback(listener.Addr()) && options.Public == nil && !f.readOnly {
		if options.Added, err = openAdded(ctx); err != nil {
			out.note("warning: music cannot be added on the page: %v", err)
		}
	}
	options.Pairing = &phone.Pairing{Address: f.phoneAddress}
	if f.phone {
		options.OnPairing = func(invitation phone.Invitation) { invite(out, invitation) }
	}
	page := announce(out, listener.Addr().(*net.TCPAddr), options.Public)
	if f.open {
		go openBrowser(page, options.Logger) // some browsers return only when they are closed
	}
	return web.Serve(ctx, listener, collection, options)
}

func openAdded(ctx context.Context) (*added.Store, error) {
	store, err := addedStore()
	if err != nil {
		return nil, err
	}
	if err := store.Refresh(ctx); err != nil {
		return nil, err
	}
	return store, nil
}

func invite(out *console, invitation phone.Invitation) {
	out.printf("%s\n", invitation)
	out.note("scan this with a phone on the same network; whoever has that address can search and listen, until the server stops")
	fmt.Fprint(out.stderr, invitation.Code().ToSmallString(false))
	out.note("the phone will warn that the connection is not private, because melodyfind made its own certificate: choose to go on")
}

func openBrowser(page string, logger *log.Logger) {
	browser.Stdout, browser.Stderr = nil, nil
	if err := browser.OpenURL(page); err != nil {
		logger.Printf("warning: could not start a browser (%v); open the address yourself", err)
	}
}

// listenOnFirst takes the first of some addresses that is free.
func listenOnFirst(addresses []string) (listener net.Listener, err error) {
	for _, address := range addresses {
		if listener, err = net.Listen("tcp", address); err == nil {
			return listener, nil
		}
	}
	return nil, fmt.Errorf("%w; give another HOST:PORT with --addr, such as %s", err, anyFreeAddress)
}

// announce prints and returns the address of the page on this computer.
func announce(out *console, address *net.TCPAddr, public *url.URL) string {
	const exposed = "anyone who can reach it can search and read the whole index, with no password"
	if !web.IsLoopback(address) {
		out.note("warning: %s is not a loopback address: %s", address, exposed)
	}
	if public != nil {
		out.note("also answering to %s: unless the proxy guards it, %s", public, exposed)
	}
	shown := *address
	if shown.IP.IsUnspecified() {
		shown.IP = net.IPv4(127, 0, 0, 1)
	}
	page := "http://" + shown.String()
	out.printf("%s\n", page)
	out.note("the page is at that address; Ctrl-C stops the server")
	return page
}

// noteWriter passes the lines of a log to the console.
type noteWriter struct{ out *console }

func (w noteWriter) Write(line []byte) (int, error) {
	w.out.note("%s", strings.TrimSpace(string(line)))
	return len(line), nil
}
