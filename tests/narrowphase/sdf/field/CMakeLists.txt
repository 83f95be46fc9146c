foreach(name expression bake neural baked)
  cairn_test(sdf_${name} ${name}.c)
endforeach()
