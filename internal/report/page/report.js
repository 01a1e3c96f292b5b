// @ts-check
// The report: one scene, shown once.
{
  /** @type {Scene} */
  const scene = embedded("scene");
  byId("verdict").textContent = scene.headline;
  byId("verdict").classList.add(scene.good ? "good" : "bad");
  const view = new MapView(scene.flat);
  view.show(scene, true);
  showDetails(scene);
}
