import { defineInterface } from '../interface.js';

export const IValueSource = defineInterface({
  name: 'IValueSource',
  summary: "Gives walkers the stopped program's values. Only other dynmods call it.",
  methods: {},
  signals: {},
});
