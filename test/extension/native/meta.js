import './value.js';

postMessage([import.meta.url, import.meta.resolve('./value.js'), self.value]);
