/**
 * Makes an element. A string among its children is always text, and never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className = '', ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @template {Element} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (element instanceof kind) return element;
  throw new Error(`the page has no #${id}`);
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/**
 * Changes the text only if it differs, so that a screen reader does not repeat it.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  if (part(id).textContent !== text) part(id).textContent = text;
}

/**
 * @param {string} text
 * @param {() => void} action
 */
export function button(text, action) {
  const element = make('button', '', text);
  element.type = 'button';
  element.onclick = action;
  return element;
}

/**
 * A list of names and values, without those that have no value.
 * @param {[string, Node | string | null | undefined][]} rows
 */
export function facts(rows) {
  return make('dl', '', ...rows.flatMap(([name, value]) => (value ? [make('dt', '', name), make('dd', '', value)] : [])));
}
