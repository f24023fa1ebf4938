import js from '@eslint/js';
import globals from 'globals';

// A string from the cabinet must never be taken for markup.
const markup = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'setHTMLUnsafe', 'write'];

export default [
  js.configs.recommended,
  {
    languageOptions: {ecmaVersion: 2021, globals: globals.browser},
    rules: {
      'eqeqeq': 'error',
      'no-implied-eval': 'error',
      'no-restricted-properties': ['error', ...markup.map((property) => ({property}))],
      'no-shadow': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
];
