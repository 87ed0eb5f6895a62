<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/obj">
    <comment>Wavefront OBJ model</comment>
    <glob pattern="*.obj" weight="60"/>
  </mime-type>
  <mime-type type="model/stl">
    <comment>STL model</comment>
    <glob pattern="*.stl"/>
  </mime-type>
  <mime-type type="model/x-ply">
    <comment>PLY model</comment>
    <glob pattern="*.ply"/>
    <magic><match type="string" offset="0" value="ply\n"/></magic>
  </mime-type>
  <mime-type type="model/x-off">
    <comment>OFF model</comment>
    <glob pattern="*.off"/>
  </mime-type>
  <mime-type type="model/gltf+json">
    <comment>glTF model</comment>
    <glob pattern="*.gltf"/>
    <sub-class-of type="application/json"/>
  </mime-type>
  <mime-type type="model/gltf-binary">
    <comment>Binary glTF model</comment>
    <glob pattern="*.glb"/>
    <magic><match type="string" offset="0" value="glTF"/></magic>
  </mime-type>
  <mime-type type="model/x-vtp">
    <comment>VTK PolyData model</comment>
    <glob pattern="*.vtp"/>
  </mime-type>
  <mime-type type="model/x-vtk">
    <comment>Legacy VTK model</comment>
    <glob pattern="*.vtk"/>
  </mime-type>
  <mime-type type="application/vnd.las">
    <comment>LAS point cloud</comment>
    <glob pattern="*.las"/>
  </mime-type>
  <mime-type type="application/vnd.laszip">
    <comment>LAZ point cloud</comment>
    <glob pattern="*.laz"/>
  </mime-type>
  <mime-type type="model/x-pcd">
    <comment>PCD point cloud</comment>
    <glob pattern="*.pcd"/>
    <magic><match type="string" offset="0" value="# .PCD"/></magic>
  </mime-type>
  <mime-type type="model/3mf">
    <comment>3MF model</comment>
    <glob pattern="*.3mf"/>
    <sub-class-of type="application/zip"/>
  </mime-type>
</mime-info>
