// Valid both as a classic script and as a module.
const received = [];
// Firefox collects a nested worker that nothing refers to, even before it has answered.
let child;

const ANSWERS = {
  location: () => [String(location), ...['href', 'origin', 'pathname', 'search', 'hash'].map((part) => location[part])],
  name: () => self.name,
  received: () => received,
  globals: () => Object.getOwnPropertyNames(self).sort(),
  fetch: async () => [
    await (await fetch('value.js')).text(),
    await (await fetch(new Request('./value.js'))).text(),
    await (await fetch('/referrer')).text(),
    await (await fetch('/referrer', { referrerPolicy: 'no-referrer' })).text(),
  ],
  xhr() {
    const request = new XMLHttpRequest();
    request.open('GET', 'value.js', false);
    request.send();
    return request.responseText;
  },
  import: () => import('./value.js').then(() => self.value),
  importScripts() {
    importScripts('value.js');
    return self.value;
  },
  async otherUrls() {
    const cache = await caches.open('test');
    await cache.addAll(['value.js']);
    const events = new EventSource('events');
    events.close();
    return [(await cache.match('./value.js')).url, events.url, Response.redirect('there').headers.get('location')];
  },
  nested() {
    child = new Worker('answers.js?nested', { name: 'child' });
    child.postMessage('location');
    return new Promise((resolve) => (child.onmessage = ({ data }) => resolve(data)));
  },
  lock() {
    const name = String(Math.random());
    return new Promise((resolve) => navigator.locks.request(name, () => new Promise(() => resolve(name))));
  },
};

onmessage = ({ data, ports }) => {
  received.push(data);
  if (data === 'throw') throw new RangeError('from the worker');
  if (data.buffer) {
    ports[0].postMessage(`${data.canvas.width} wide`);
    postMessage({ buffer: data.buffer }, [data.buffer, new MessageChannel().port1]);
  } else if (typeof data !== 'string') postMessage(data);
  else new Promise((resolve) => resolve(ANSWERS[data]())).then(postMessage, (error) => postMessage(error.name));
};
