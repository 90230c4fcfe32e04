// Changes the page in place, so that a button keeps the focus and text stays selected.

/** Nodes by their own key, or else by their place among those of their tag. */
function byKey(nodes) {
  const seen = {};
  return new Map(nodes.map((node) => {
    const key = `${node.nodeName} ${node.dataset?.key}`;
    seen[key] = (seen[key] ?? 0) + 1;
    return [`${key} ${seen[key]}`, node];
  }));
}

function patch(old, node) {
  if (old.isEqualNode(node)) return;
  if (old instanceof Text) return void (old.data = node.data);
  old.getAttributeNames().filter((name) => !node.hasAttribute(name)).forEach((name) => old.removeAttribute(name));
  for (const { name, value } of node.attributes) {
    if (name === "style") old.style.cssText = value; // The page's policy forbids the attribute.
    else old.setAttribute(name, value);
  }
  show(old, [...node.childNodes]);
}

/** Makes the children of a parent like these nodes. */
export function show(parent, nodes) {
  const wanted = byKey(nodes.filter(Boolean));
  const present = byKey([...parent.childNodes]);
  present.forEach((old, key) => wanted.has(key) || old.remove());
  let next = parent.firstChild;
  wanted.forEach((node, key) => {
    const kept = present.get(key) ?? node;
    patch(kept, node);
    if (kept === next) next = next.nextSibling;
    else parent.insertBefore(kept, next);
  });
}
