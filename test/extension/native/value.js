self.value = 'beside the worker';
