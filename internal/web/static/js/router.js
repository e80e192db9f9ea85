// Keeps the view in the address, as in #score?path=…, so that Back, Forward and bookmarks work.

export const link = (view, params = {}) => `#${view}?${new URLSearchParams(params)}`;

export const scoreLink = (path, passage) =>
  link('score', passage ? { path, line: passage.line, note: passage.note, notes: passage.notes } : { path });

export function currentRoute() {
  const [view, query] = location.hash.slice(1).split('?');
  return { view, params: new URLSearchParams(query) };
}

// go shows an address at once, which assigning to location would not.
export function go(address) {
  history.pushState(null, '', address);
  dispatchEvent(new PopStateEvent('popstate'));
}

// onRoute calls show now and after every move. isNew is false on Back and Forward, where the browser restores the scrolling.
export function onRoute(show) {
  const route = () => {
    const isNew = !history.state?.seen;
    history.replaceState({ seen: true }, '');
    show(currentRoute(), isNew);
  };
  addEventListener('popstate', route);
  route();
}
