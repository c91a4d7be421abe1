import fc from 'fast-check';

function paths(value, path = []) {
  if (value === null || typeof value !== 'object') return [path];
  return [path, ...Object.entries(value).flatMap(([key, member]) => paths(member, [...path, key]))];
}

/** `sample` with up to three members replaced or removed: random JSON alone never gets past the first check. */
export function mutations(sample) {
  const change = fc.tuple(
    fc.constantFrom(...paths(sample).slice(1)),
    fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom(undefined, -1, 1e300, '', '__proto__', 's:a', 's:outer')),
  );
  return fc.array(change, { minLength: 1, maxLength: 3 }).map((changes) => {
    const copy = structuredClone(sample);
    for (const [path, value] of changes) {
      const parent = path.slice(0, -1).reduce((node, key) => node?.[key], copy);
      if (parent && typeof parent === 'object') parent[path.at(-1)] = structuredClone(value);
    }
    return JSON.parse(JSON.stringify(copy));
  });
}
