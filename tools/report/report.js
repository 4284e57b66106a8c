'use strict';

// A heading sorts the rows by its column, and a second click turns the order round.
const headings = [...document.querySelectorAll('thead tr:last-child th')];
const body = document.querySelector('tbody');

function sortBy(heading, column) {
  const sign = heading.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
  const compare = heading.classList.contains('number') ?
      (a, b) => a - b :
      (a, b) => a.localeCompare(b, 'en', {numeric: true});
  const value = row => row.cells[column].dataset.value;
  body.append(...[...body.rows].sort((a, b) => sign * compare(value(a), value(b))));
  for (const other of headings) other.removeAttribute('aria-sort');
  heading.setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
}

headings.forEach((heading, column) => {
  heading.addEventListener('click', () => sortBy(heading, column));
});
