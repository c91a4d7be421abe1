import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect } from 'vitest';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Runs in the panel: the element that matches `selector` and has `text` in it, or as its label. */
function find(selector, text) {
  const all = [...document.querySelectorAll(selector)];
  const names = (element) => [element.getAttribute('aria-label') ?? '', element.textContent.trim()];
  return (
    all.find((element) => names(element).includes(text)) ??
    all.find((element) => names(element).some((name) => name.includes(text)))
  );
}

/** What a user does in the real panel, and sees there. Each action waits for its element. */
export function panelUi(devtools) {
  async function act(selector, text, action, ...args) {
    const script = `(() => {
      const element = (${find})(...${JSON.stringify([selector, text])});
      if (element) (${action})(element, ...${JSON.stringify(args)});
      return Boolean(element);
    })()`;
    await expect.poll(() => devtools.evaluate(script), { message: `${selector} with "${text}"` }).toBe(true);
  }
  const click = (selector, text = '') => act(selector, text, (element) => element.click());
  const type = (selector, typed) =>
    act(
      selector,
      '',
      (field, value) => {
        // React ignores a value that is set through the element's own property.
        Object.getOwnPropertyDescriptor(Object.getPrototypeOf(field), 'value').set.call(field, value);
        field.dispatchEvent(new Event('input', { bubbles: true }));
      },
      typed,
    );
  const texts = (selector) =>
    devtools.evaluate((query) => [...document.querySelectorAll(query)].map((element) => element.textContent), selector);
  const text = async (selector) => (await texts(selector)).join('\n');

  return {
    act,
    click,
    type,
    texts,
    text,
    /** An assertion that waits: `await ui.sees('.notices').toContain('…')`. */
    sees: (selector) => expect.poll(() => text(selector)),
    press: (name, within = '') => click(`${within} button`, name),
    tick: (name) => click('label', name),
    tab: (name) => click('[role=tab]', name),
    pick: (row) => click('[role=treeitem]', row),

    /** Each row in sight, indented by its level. A branch has its name, and a problem its call. */
    outline: () =>
      devtools.evaluate(() =>
        [...document.querySelectorAll('[role=treeitem]')].map(
          (row) => '  '.repeat(row.ariaLevel - 1) + row.querySelector('.name, .call').textContent,
        ),
      ),

    /** The text of one section of the details, by the start of its heading. */
    section: (title) =>
      devtools.evaluate(
        (start) =>
          [...document.querySelectorAll('.section')].find((part) => part.textContent.startsWith(start))?.textContent ??
          '',
        title,
      ),

    choose: (label, option) =>
      act(`select[aria-label="${label}"] option`, option, (element) => {
        element.selected = true;
        element.parentElement.dispatchEvent(new Event('change', { bubbles: true }));
      }),

    /** What axe finds wrong with the panel as it is now. */
    async violations() {
      if (!(await devtools.evaluate('Boolean(window.axe)')))
        await devtools.evaluate(`(function () {${AXE}\n}).call(window)`);
      return devtools.evaluate(async () =>
        (await window.axe.run(document)).violations.map(
          ({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`,
        ),
      );
    },

    filter: (query) => type('#filter', query),

    async keys(...keys) {
      for (const key of keys) {
        await devtools.evaluate((name) => {
          const event = new KeyboardEvent('keydown', { key: name, bubbles: true, cancelable: true });
          document.activeElement.dispatchEvent(event);
        }, key);
      }
    },

    /** Picks a file for import. `content` is bytes, text or a report. */
    import(content, name = 'report.json') {
      const bytes = Buffer.from(
        typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
      );
      return act(
        'input[type=file]',
        '',
        (input, base64, fileName) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([Uint8Array.fromBase64(base64)], fileName));
          input.files = transfer.files;
          input.dispatchEvent(new Event('change', { bubbles: true }));
        },
        bytes.toString('base64'),
        name,
      );
    },
  };
}
