/** Runs in the panel. Imports 10,000 variations of a report's problems, then scrolls through them and types a filter. */
export default async function timeScrollAndFilter(report) {
  const frame = () => new Promise(requestAnimationFrame);
  const find = async (selector) => document.querySelector(selector) ?? frame().then(() => find(selector));
  const roots = report.problems.filter(({ causedBy }) => !causedBy);
  const problems = Array.from({ length: 10_000 }, (_, index) => {
    const problem = roots[index % roots.length];
    return { ...problem, id: `${problem.id}-${index}`, message: `fault-${index}. ${problem.message}` };
  });
  const transfer = new DataTransfer();
  transfer.items.add(new File([JSON.stringify({ ...report, problems })], 'report.json'));
  const picker = Object.assign(await find('input[type=file]'), { files: transfer.files });
  picker.dispatchEvent(new Event('change', { bubbles: true }));
  await find('.problem');

  async function time(action, done = () => true) {
    await frame();
    const start = performance.now();
    action();
    do await frame();
    while (!done());
    return performance.now() - start;
  }

  const tree = await find('[role=tree]');
  const frames = [];
  for (let step = 0; step < 200; step++) frames.push(await time(() => (tree.scrollTop += 100)));

  const input = await find('#filter');
  const hidden = () => document.querySelector('.status-line')?.textContent;
  const keys = [];
  for (let round = 0; round < 5; round++) {
    for (const text of ['fault-4', 'fault-43', 'fault-432', 'fault-43', 'fault-4', 'fault-']) {
      const before = hidden();
      const type = () => {
        // React ignores a value that is set through the element's own property.
        Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(input, text);
        input.dispatchEvent(new Event('input', { bubbles: true }));
      };
      keys.push(await time(type, () => hidden() !== before));
    }
  }
  return { frames, keys };
}
