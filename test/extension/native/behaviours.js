/** What a page can observe of its workers. Each behaviour gives JSON, to be compared with and without the extension. */
const HERE = '/test/extension/native';

const describeError = (event) => ({
  class: event.constructor.name,
  message: event.message,
  filename: event.filename?.replace(/^blob:.*/, 'blob').split('#')[0],
  lineno: event.lineno,
  colno: event.colno,
  cancelable: event.cancelable,
});

const next = (worker) =>
  new Promise((resolve) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      resolve(describeError(event));
    };
  });

async function ask(worker, message, transfer) {
  worker.postMessage(message, transfer);
  const answer = await next(worker);
  worker.terminate();
  return answer;
}

const blobUrl = (code, type = 'text/javascript') => URL.createObjectURL(new Blob([code], { type }));

/** `start` makes a worker that runs answers.js. */
const ofWorker = (start) => ({
  location: () => ask(start(), 'location'),
  name: () => ask(start({ name: 'physics' }), 'name'),
  'relative fetch': () => ask(start(), 'fetch'),
  'relative XMLHttpRequest': () => ask(start(), 'xhr'),
  'relative import()': () => ask(start(), 'import'),
  'relative importScripts': () => ask(start(), 'importScripts'),
  'other relative URLs': () => ask(start(), 'otherUrls'),
  'a nested worker': () => ask(start(), 'nested'),
  globals: () => ask(start(), 'globals'),
  'an uncaught error': () => ask(start(), 'throw'),

  async 'an error that nobody cancels'() {
    const worker = start();
    worker.postMessage('throw');
    return new Promise((resolve) =>
      addEventListener('error', (event) => (event.preventDefault(), resolve(describeError(event))), { once: true }),
    );
  },

  async 'messages sent before start-up'() {
    const worker = start();
    const seen = [];
    worker.addEventListener('message', ({ data }) => seen.push(data), true);
    const message = { echo: 0 };
    for (; message.echo < 5; message.echo++) worker.postMessage(message);
    worker.postMessage('received');
    while (!Array.isArray(await next(worker)));
    worker.terminate();
    return seen;
  },

  async transfers() {
    const worker = start();
    const { buffer } = new Uint8Array([1, 2, 3]);
    const { port1, port2 } = new MessageChannel();
    const canvas = document.createElement('canvas').transferControlToOffscreen();
    worker.postMessage({ buffer, canvas }, { transfer: [buffer, canvas, port2] });
    const detached = buffer.byteLength === 0;
    const onPort = new Promise((resolve) => (port1.onmessage = ({ data }) => resolve(data)));
    const { data, ports } = await new Promise((resolve) => (worker.onmessage = resolve));
    return { detached, back: [...new Uint8Array(data.buffer)], ports: ports.length, onPort: await onPort };
  },

  'a message that cannot be cloned'() {
    const worker = start();
    try {
      worker.postMessage(() => {});
    } catch (error) {
      return error.name;
    } finally {
      worker.terminate();
    }
  },

  async 'terminate()'() {
    const early = start();
    const heard = [];
    early.onmessage = early.onerror = ({ type }) => heard.push(type);
    early.postMessage({ echo: 1 });
    early.terminate();
    // A worker holds its lock for as long as it lives.
    const running = start();
    const lock = await ask(running, 'lock');
    return { heard, released: await navigator.locks.request(lock, () => true) };
  },
});

const within = (kind, behaviours) => Object.entries(behaviours).map(([name, run]) => [`${kind}: ${name}`, run]);

export const BEHAVIOURS = Object.fromEntries([
  ...within(
    'classic',
    ofWorker((options) => new Worker(`${HERE}/answers.js?a=1#b`, options)),
  ),
  ...within(
    'module',
    ofWorker((options) => new Worker(new URL('answers.js', import.meta.url), { ...options, type: 'module' })),
  ),
  ...within('any', {
    'import.meta.url and static imports': () => next(new Worker(`${HERE}/meta.js`, { type: 'module' })),
    'a redirect': () => ask(new Worker('/redirect'), 'location'),
    'a missing script': () => next(new Worker('/missing.js')),
    'a missing module': () => next(new Worker('/missing.js', { type: 'module' })),
    'a syntax error': () => next(new Worker('/syntax.js')),
    'a syntax error in a module': () => next(new Worker('/syntax.js', { type: 'module' })),
    'an error at the top level': () => next(new Worker('/throws.js')),
    'an error at the top level of a module': () => next(new Worker('/throws.js', { type: 'module' })),
    'a policy of its own': () => next(new Worker('/own-policy.js')),
    'a data: URL': () => next(new Worker('data:text/javascript,postMessage(origin)')),
    async 'a URL that is any object'() {
      let reads = 0;
      return [await ask(new Worker({ toString: () => (reads++, `${HERE}/answers.js`) }), 'location'), reads];
    },
    'a bad option'() {
      try {
        new Worker(`${HERE}/answers.js`, { type: 'modul' });
      } catch (error) {
        return error.message;
      }
    },
    async 'a subclass'() {
      class Pool extends Worker {}
      const worker = new Pool(`${HERE}/answers.js`);
      const identity = [worker instanceof Pool, Worker.prototype.constructor === Worker, Worker.name, Worker.length];
      return [identity, Reflect.ownKeys(worker), await ask(worker, { echo: 1 })];
    },
  }),
  ...[
    ['classic', 'text/javascript'],
    ['classic', ''],
    ['module', 'text/javascript'],
  ].flatMap(([type, mime]) =>
    within(`${type} blob${mime ? '' : ' with no type'}`, {
      async 'its own URL, revoked at once'() {
        const meta = type === 'module' ? 'import.meta.url' : 'location.href';
        const url = blobUrl(`onmessage = () => postMessage([location.href, ${meta}, new Error().stack, 'é'])`, mime);
        const worker = new Worker(url, { type });
        URL.revokeObjectURL(url);
        const [href, own, stack, text] = await ask(worker, 0);
        const revoked = await fetch(url).then(
          () => false,
          () => true,
        );
        return { href: href === url, own: own === url, stack: stack.includes(url), text, revoked };
      },
      'an uncaught error': () => ask(new Worker(blobUrl('\nonmessage = () => null.x', mime), { type }), 0),
    }),
  ),
]);
