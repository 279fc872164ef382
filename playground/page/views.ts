// Shows one view at a time, chosen by the address's fragment, so that links and the Back button work.
import { byId } from "./dom.ts";

/** Each view's function is called when it is first shown. The first view is the default. */
export function startViews(views: Record<string, () => void>): void {
  const names = Object.keys(views);
  const started = new Set<string>();
  const show = () => {
    const current = names.find((name) => location.hash === `#${name}`) ?? names[0];
    for (const name of names) {
      byId(`${name}-view`).hidden = name !== current;
      byId(`${name}-link`).ariaCurrent = name === current ? "page" : null;
    }
    if (!started.has(current)) views[current]();
    started.add(current);
  };
  addEventListener("hashchange", show);
  show();
}
