<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/step">
    <comment>STEP model</comment>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
    <glob pattern="*.p21"/>
    <magic priority="60"><match type="string" offset="0" value="ISO-10303-21;"/></magic>
  </mime-type>
  <mime-type type="model/step+zip">
    <comment>Compressed STEP model</comment>
    <glob pattern="*.stpz"/>
  </mime-type>
  <mime-type type="model/iges">
    <comment>IGES model</comment>
    <glob pattern="*.iges"/>
    <glob pattern="*.igs"/>
  </mime-type>
  <mime-type type="model/obj">
    <comment>Wavefront OBJ model</comment>
    <glob pattern="*.obj"/>
  </mime-type>
  <mime-type type="model/x-bezier-patches">
    <comment>Bézier patches</comment>
    <glob pattern="*.bpt"/>
    <glob pattern="*.bez"/>
  </mime-type>
  <mime-type type="model/x-bezierview">
    <comment>BezierView model</comment>
    <glob pattern="*.bv"/>
  </mime-type>
</mime-info>
