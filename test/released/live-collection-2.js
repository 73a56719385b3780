export function dropBlank(select) {
  for (let i = 0; i < select.options.length; i++) {
    if (select.options[i].value === "") select.remove(i);
  }
}
