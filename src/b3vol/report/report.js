// Conveniences only: the page reads the same without them.
function reveal() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  for (let fold = target?.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  target?.scrollIntoView();
}
addEventListener("hashchange", reveal);
reveal();
document.querySelector("nav").addEventListener("click", (event) => {
  if (event.target.closest("a")) document.getElementById("contents").open = false;
});
