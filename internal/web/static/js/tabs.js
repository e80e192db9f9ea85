// Switches between the panels of a tab list, by click or by arrow keys.

import { byId, moveAmong } from './dom.js';

export function setUpTabs(list) {
  const tabs = [...list.children];
  const select = (chosen) => {
    for (const tab of tabs) {
      tab.setAttribute('aria-selected', tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute('aria-controls')).hidden = tab !== chosen;
    }
    chosen.focus();
  };
  for (const tab of tabs) tab.addEventListener('click', () => select(tab));
  list.addEventListener('keydown', (event) => {
    const next = moveAmong(tabs, event);
    if (!next) return;
    event.preventDefault();
    select(next);
  });
}
