// .ci/lint-page runs this from the root of the project, which the patterns start from.
import js from '@eslint/js';
import globals from 'globals';

const worklets = '**/*-worklet.js';

export default [
  { ignores: ['**/vendor/'] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-new-func': 'error',
      'no-var': 'error',
      'prefer-const': ['error', { destructuring: 'all' }],
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: 'Titles and words come from files, and must stay text.',
        })),
      ],
    },
  },
  { ignores: [worklets], languageOptions: { globals: globals.browser } },
  { files: [worklets], languageOptions: { globals: globals.audioWorklet } },
];
