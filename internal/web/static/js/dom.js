// Builds elements. Strings only ever become text nodes or attribute values, never markup.

export const byId = (id) => document.getElementById(id);

// An attribute whose name starts with "on" is a listener, and with "--" a variable of the style.
// Children that are false, null or undefined are left out.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
    else if (name.startsWith('--')) element.style.setProperty(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child !== false && child != null) element.append(child);
  }
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const icon = (name) => svg('svg', { class: 'icon', 'aria-hidden': 'true' }, svg('use', { href: `#icon-${name}` }));

export const setIcon = (parent, name) => parent.querySelector('use').setAttribute('href', `#icon-${name}`);

// onChoose gives take the files of an input, and then clears it so that the same ones can be chosen again.
export function onChoose(id, take) {
  byId(id).addEventListener('change', ({ target }) => {
    if (target.files.length > 0) take([...target.files]);
    target.value = '';
  });
}

// hue gives the nth of any number of colours. Steps of the golden angle keep them far apart.
export const hue = (first, n) => first + 137.5 * n;

// announce tells a screen reader what has changed elsewhere on the page.
export function announce(text) {
  byId('announcement').textContent = text;
}

// onArrows gives take the child of an element that an arrow, Home or End key leads to.
export function onArrows(parent, take) {
  parent.addEventListener('keydown', (event) => {
    const items = [...parent.children];
    const at = items.indexOf(event.target);
    const next = { ArrowLeft: at - 1, ArrowRight: (at + 1) % items.length, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    take(items.at(next));
  });
}

// focusAlone also makes an element the only one among its siblings that Tab stops at.
export function focusAlone(chosen) {
  for (const item of chosen.parentElement.children) item.tabIndex = item === chosen ? 0 : -1;
  chosen.focus();
}
