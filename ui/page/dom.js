// Builds the page from nodes, never from markup, so names from a scenario stay text.

const SVG_TAGS = new Set(["svg", "path", "line", "circle", "rect"]);

/**
 * @param {string} tag with its classes, as in "p.muted"
 * @param {Record<string, string | number | boolean | undefined>} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = SVG_TAGS.has(name)
    ? document.createElementNS("http://www.w3.org/2000/svg", name)
    : document.createElement(name);
  element.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) {
      setAttribute(element, key, String(value));
    }
  }
  element.append(...nodes(children));
  return element;
}

/** @type {(element: HTMLElement | SVGElement, key: string, value: string) => void} */
function setAttribute(element, key, value) {
  if (key === "style") {
    element.style.cssText = value; // the content security policy forbids the attribute
  } else {
    element.setAttribute(key, value);
  }
}

/** @type {(child: Child) => Node[]} */
function nodes(child) {
  if (Array.isArray(child)) {
    return child.flatMap(nodes);
  }
  if (child === null || child === undefined || child === false || child === "") {
    return [];
  }
  return [child instanceof Node ? child : document.createTextNode(String(child))];
}

/**
 * Gives `parent` these children. Elements are changed in place, so a click or the focus survives.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function patch(parent, ...children) {
  const wanted = nodes(children);
  wanted.forEach((node, index) => {
    const old = parent.childNodes[index];
    if (!old) {
      parent.append(node);
    } else if (old.nodeName !== node.nodeName) {
      old.replaceWith(node);
    } else if (!old.isEqualNode(node)) {
      update(old, node);
    }
  });
  while (parent.childNodes.length > wanted.length) {
    parent.lastChild?.remove();
  }
}

/** @type {(old: Node, node: Node) => void} */
function update(old, node) {
  if (!(node instanceof Element && (old instanceof HTMLElement || old instanceof SVGElement))) {
    old.nodeValue = node.nodeValue;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!node.hasAttribute(name)) {
      old.removeAttribute(name);
    }
  }
  for (const { name, value } of node.attributes) {
    if (old.getAttribute(name) !== value) {
      setAttribute(old, name, value);
    }
  }
  patch(old, [...node.childNodes]);
}

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id of an input or a select */
export function field(id) {
  return /** @type {HTMLInputElement} */ (element(id));
}

/**
 * Shows a value, unless the user is typing there, or has made a change that is under way.
 * @type {(id: string, value: string | number) => void}
 */
export function fill(id, value) {
  const input = field(id);
  if (!input.matches("[data-typed]:focus, [data-pending]") && input.value !== String(value)) {
    input.value = String(value);
  }
}

/**
 * Handles clicks on whatever has the attribute data-`key`, now or later.
 * @type {(key: string, act: (value: string) => void) => void}
 */
export function onClick(key, act) {
  document.addEventListener("click", ({ target }) => {
    const holder = target instanceof Element ? target.closest(`[data-${key}]`) : null;
    if (holder) {
      act(holder.getAttribute(`data-${key}`) ?? "");
    }
  });
}

/**
 * Marks the one button of a group whose data-`key` is `value`.
 * @type {(key: string, value: string, mark?: string) => void}
 */
export function choose(key, value, mark = "aria-pressed") {
  for (const button of document.querySelectorAll(`button[data-${key}]`)) {
    button.setAttribute(mark, String(button.getAttribute(`data-${key}`) === value));
  }
}
