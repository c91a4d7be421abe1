import * as advice from './mistakes/advice.js';
import * as failures from './mistakes/failures.js';
import * as shaders from './mistakes/shaders.js';
import * as silent from './mistakes/silent.js';
import * as validation from './mistakes/validation.js';
import { createScene } from './scene.js';

const status = document.querySelector('#status');

function addButtons({ title, mistakes }, context) {
  const section = document.createElement('section');
  section.append(Object.assign(document.createElement('h2'), { textContent: title }));
  for (const { id, label, run } of mistakes) {
    const button = Object.assign(document.createElement('button'), { id, textContent: label });
    button.onclick = async () => {
      button.dataset.state = 'running';
      try {
        const hint = await run(context);
        status.textContent = typeof hint === 'string' ? hint : `Made the mistake “${label}”.`;
      } catch (error) {
        status.textContent = `The page caught ${error.name}: ${error.message}`;
      }
      button.dataset.state = 'made';
    };
    section.append(button);
  }
  document.querySelector('#mistakes').append(section);
}

async function start() {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error('This browser offers no WebGPU adapter.');
  const device = await adapter.requestDevice({ label: 'demo' });
  const scene = createScene(device, document.querySelector('canvas'));
  for (const group of [validation, shaders, failures, advice, silent]) addButtons(group, { device, scene });

  // A software adapter draws on the cores that devtools need too.
  const interval = adapter.info.isFallbackAdapter ? 200 : 0;
  let drawn = -Infinity;
  requestAnimationFrame(function frame(now) {
    requestAnimationFrame(frame);
    if (now - drawn < interval) return;
    drawn = now;
    scene.render();
  });
  status.textContent = 'No mistakes so far.';

  // ?make=all or ?make=bad-draw,cascade presses those buttons, one after another.
  const wanted = new URLSearchParams(location.search).get('make')?.split(',') ?? [];
  for (const button of document.querySelectorAll('button')) {
    if (wanted.includes('all') || wanted.includes(button.id)) await button.onclick();
  }
  document.body.dataset.state = 'ready';
}

start().catch((error) => {
  status.textContent = error.message;
  document.body.dataset.state = 'failed';
});
