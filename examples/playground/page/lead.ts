// On a narrow screen the main picture stays in sight above the fields, if it leaves them enough room.

/** The share of the window's height that it may take. */
const MOST_COVERED = 0.45;

/** The style sheet keeps a picture that `stays` at the top, and scrolls whatever has the focus clear of what is `covered`. */
function measure(): void {
  let covered = 0;
  for (const picture of document.querySelectorAll<HTMLElement>(".lead")) {
    const stays = picture.classList.toggle("stays", picture.offsetHeight <= MOST_COVERED * innerHeight);
    if (stays) covered = Math.max(covered, picture.offsetHeight);
  }
  document.documentElement.style.setProperty("--covered", `${covered}px`);
}

const resizing = new ResizeObserver((entries) => {
  for (const { target } of entries) if (!target.isConnected) resizing.unobserve(target);
  measure();
});
addEventListener("resize", measure);

/** Marks the main picture of a section. */
export function lead(picture: HTMLElement): HTMLElement {
  picture.classList.add("lead");
  resizing.observe(picture);
  return picture;
}
