"""A synthetic L-shaped filled tube with three bars, built from shapely polygons."""

import shapely

import cfst

outline = shapely.box(0, 0, 360, 160) | shapely.box(0, 0, 160, 360)
core = outline.buffer(-6, join_style="mitre")
rebar = cfst.Law.elastic_plastic(fy=500)
section = cfst.Section(
    regions=[
        cfst.Region(outline - core, cfst.Law.elastic_plastic(fy=355), name="tube"),
        cfst.Region(core, cfst.Law.unconfined(fc=40), name="core"),
    ],
    bars=[cfst.Bar(x, y, 25, rebar) for x, y in ((80, 80), (280, 80), (80, 280))],
)

if __name__ == "__main__":
    print(f"Pure bending: {cfst.bending_capacity(section, direction=0):.0f} kN·m")
    column = cfst.simulate(cfst.Column(id="L-section", section=section, L=5000, e=40))
    print(column)
    column.fibres().plot(path="L-section.png")
