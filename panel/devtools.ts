// Firefox resolves these paths against this page unless they start with a slash.
chrome.devtools.panels.create('WebGPU Errors', '', '/panel/index.html');
