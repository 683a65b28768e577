import fc from 'fast-check';

fc.configureGlobal({ seed: 60404, numRuns: 100 });
