/** Runs in a page that has the standalone script, and does what the panel does with recipes. */

const AT_ONCE = 4;

/** Several at a time, since Firefox takes 100 ms for each answer. */
export async function mapAtOnce(items, work) {
  const results = [];
  let next = 0;
  const takeTurns = async () => {
    for (let at = next++; at < items.length; at = next++) results[at] = await work(items[at]);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, takeTurns));
  return results;
}

export function runInWorker(name, recipe, request) {
  if (!('text' in recipe)) return recipe;
  const worker = new Worker('/dist/chrome/panel/rebuild-worker.js');
  worker.postMessage({ name, recipe: recipe.text, request });
  return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data))).finally(() => worker.terminate());
}

/**
 * Runs each module's program on a device of its own. No debugger is attached, so each stop is missed, but its recipe is
 * sent all the same. Gives for each program its root problems, their reproductions, and what its pauses are told.
 */
export async function collect(urls) {
  const search = {};
  dispatchEvent(new CustomEvent('webgpu-errors:find-recorder', { detail: search }));
  const client = search.join({ settings: { devtools: true, pause: 'every' } });
  const [recipes, pauses] = [new Map(), new Map()];
  client.subscribe(({ recipe, source: { missedPause } }) => {
    if (recipe) recipes.set(recipe.of, recipe);
    if (missedPause) pauses.set(missedPause.id, missedPause);
  });

  const programs = [];
  let [known, paused] = [0, 0];
  for (const url of urls) {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const adapter = await navigator.gpu.requestAdapter();
    const canvas = document.body.appendChild(
      Object.assign(document.createElement('canvas'), { width: 64, height: 64 }),
    );
    await (await import(url)).default({ adapter, device, canvas });
    const { problems } = await client.report();
    client.flush();
    const own = problems.slice(known).filter(({ call, kind }) => call && kind !== 'advice');
    known = problems.length;
    for (const { id } of own) client.sendRecipe(id);
    programs.push({ problems: own, pauses: [...pauses.values()].slice(paused).filter(({ id }) => recipes.has(id)) });
    paused = pauses.size;
    canvas.remove();
  }

  const { sources } = await client.report();
  await mapAtOnce(programs, async (program) => {
    program.reproductions = [];
    for (const { id, message, causedBy } of program.problems) {
      if (!causedBy)
        program.reproductions.push({ id, ...(await runInWorker('reproduce', recipes.get(id), { message })) });
    }
    for (const pause of program.pauses)
      pause.rebuilt = await runInWorker('explain', recipes.get(pause.id), { source: sources[0].id, pause: pause.id });
  });
  return programs;
}

/** Opens a reproduction, and gives what it shows once that has `wanted` in it, or else after `patience` milliseconds. */
export async function raisedBy(url, wanted, patience) {
  const frame = document.body.appendChild(Object.assign(document.createElement('iframe'), { src: url }));
  frame.style.cssText = 'position: fixed; top: 0; left: 0';
  const text = () => frame.contentDocument?.getElementById('raised')?.textContent ?? '';
  for (const end = performance.now() + patience; !text().includes(wanted) && performance.now() < end;)
    await new Promise((resolve) => setTimeout(resolve, 10));
  const raised = frame.contentWindow.injected ? 'A label has run as code.' : text();
  frame.remove();
  return raised;
}
