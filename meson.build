project(
  'coag',
  'c',
  version: '1.0.0',
  license: 'BSD-3-Clause',
  meson_version: '>= 1.0.1',
  default_options: ['buildtype=release', 'c_std=c11', 'default_library=both', 'warning_level=2'],
)

cc = meson.get_compiler('c')
public_include = include_directories('include')

subdir('lib')

install_headers('include/coag.h')
import('pkgconfig').generate(
  libcoag,
  name: 'libcoag',
  filebase: 'coag',
  description: 'Smoluchowski coagulation in every cell of a hydrodynamics simulation',
)

coag_dep = declare_dependency(link_with: libcoag, include_directories: public_include)
meson.override_dependency('coag', coag_dep)
