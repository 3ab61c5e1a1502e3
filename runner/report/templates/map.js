"use strict";

// Drag to pan; the wheel, a double click or the buttons zoom. Marks keep their size, through `--px`.
for (const map of document.querySelectorAll(".map")) {
  const view = map.viewBox.baseVal, whole = { x: 0, y: 0, width: view.width, height: view.height };
  const [scale, closer, farther, reset] = map.nextElementSibling.children;
  const at = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
  const show = (box) => {
    Object.assign(view, box);
    const pixel = 1 / map.getScreenCTM().a, most = (160 * pixel) / map.dataset.perUnit;
    map.style.setProperty("--px", `${pixel}px`);
    const length = [5, 2, 1].map((step) => step * 10 ** Math.floor(Math.log10(most))).find((each) => each <= most);
    scale.hidden = !Number.isFinite(most);
    scale.style.width = `${(160 * length) / most}px`;
    scale.textContent = `${Number(length?.toPrecision(1))} ${map.dataset.unit}`;
    const taken = []; // A name that would cover another is hidden, until a zoom parts them.
    for (const name of [...map.querySelectorAll("text")].reverse()) {
      const a = name.getBoundingClientRect();
      const covers = taken.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom);
      name.style.visibility = covers ? "hidden" : "";
      if (!covers) taken.push(a);
    }
  };
  const zoom = (factor, { x, y } = { x: view.x + view.width / 2, y: view.y + view.height / 2 }) => {
    const k = Math.min(Math.max(view.width / factor, whole.width / 100), whole.width) / view.width;
    show({ x: x - (x - view.x) * k, y: y - (y - view.y) * k, width: view.width * k, height: view.height * k });
  };
  let held;
  map.onpointerdown = (event) => { held = at(event); map.setPointerCapture(event.pointerId); };
  map.onlostpointercapture = () => (held = null);
  map.onpointermove = (event) => {
    const now = held && at(event);
    if (now) show({ x: view.x + held.x - now.x, y: view.y + held.y - now.y });
  };
  map.onwheel = (event) => {
    if (event.deltaY > 0 && view.width >= whole.width) return; // the page scrolls on past a whole map
    event.preventDefault();
    zoom(event.deltaY > 0 ? 0.8 : 1.25, at(event));
  };
  map.ondblclick = (event) => zoom(2, at(event));
  closer.onclick = () => zoom(2);
  farther.onclick = () => zoom(0.5);
  reset.onclick = () => show(whole);
  map.nextElementSibling.hidden = false;
  new ResizeObserver(() => show({})).observe(map);
}
