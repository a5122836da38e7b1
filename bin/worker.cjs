// Where a worker thread enters. Piscina would load a task's module by require(), and Node aborts if a worker is ended in the
// midst of requiring an ES module. So Piscina is given this file, which imports it.
const modules = new Map();

module.exports = async ({ url, name, input }) => {
  if (!modules.has(url)) modules.set(url, await import(url));
  return modules.get(url)[name](input);
};
