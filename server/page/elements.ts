// Finds the page's elements, each with its type.

export function element<T extends Element>(selector: string, Type: new () => T): T {
  const found = document.querySelector(selector);
  if (found instanceof Type) return found;
  throw new TypeError(`The page has no ${selector}`);
}

export function setText(selector: string, text: string): void {
  element(selector, HTMLElement).textContent = text;
}
