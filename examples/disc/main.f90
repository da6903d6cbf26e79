! A vertical column of a protoplanetary disc at 1 au, from the midplane to three scale heights. Dust
! settles and diffuses by finite volumes, and grows by Brownian, turbulent and settling speeds until
! it breaks. Units are cgs. Writes disc.csv and disc_sizes.csv,
! with the same bits for any number of threads.
module disc_model
    use, intrinsic :: iso_c_binding
    implicit none
    integer, parameter :: dp = c_double
    real(dp), parameter :: pi = acos(-1.0_dp), year = 3.15576e7_dp, micron = 1e-4_dp
    real(dp), parameter :: omega = 2*pi/year, kT = 1.380649e-16_dp*280, molecule = 3.9e-24_dp
    real(dp), parameter :: sound = sqrt(kT/molecule), scale_height = sound/omega
    real(dp), parameter :: surface_density = 1700, alpha = 1e-3_dp, dust_to_gas = 0.01_dp
    real(dp), parameter :: diffusivity = alpha*sound*scale_height
    real(dp), parameter :: reynolds = alpha*surface_density*2e-15_dp/(2*molecule)
    real(dp), parameter :: material = 1.6_dp, unit_mass = 4*pi/3*material
    real(dp), parameter :: breaking_speed = 100 ! of silicate aggregates
contains
    elemental real(dp) function gas_density(z)
        real(dp), intent(in) :: z
        gas_density = surface_density/(sqrt(2*pi)*scale_height)*exp(-(z/scale_height)**2/2)
    end function

    ! Epstein drag.
    elemental real(dp) function stokes(mass, z)
        real(dp), intent(in) :: mass, z
        stokes = omega*material*(mass/unit_mass)**(1/3.0_dp)/(gas_density(z)*sqrt(8/pi)*sound)
    end function

    ! The terminal speed, which free fall bounds.
    elemental real(dp) function settling_speed(mass, z)
        real(dp), intent(in) :: mass, z
        settling_speed = omega*z*min(stokes(mass, z), 0.5_dp)
    end function

    ! MRN grains of unit total mass, between the two masses at `user`.
    real(c_double) function mrn(x, user) bind(c)
        real(c_double), value :: x
        type(c_ptr), value :: user
        real(dp), pointer :: ends(:)
        call c_f_pointer(user, ends, [2])
        mrn = 0
        if (x < ends(2)) mrn = x**(-5/6.0_dp)/(6*(ends(2)**(1/6.0_dp) - ends(1)**(1/6.0_dp)))
    end function
end module

program disc
    use coag
    use disc_model
    implicit none
    integer, parameter :: bins = 24, order = 2, items = bins*(order + 1), cells = 48, batch = 8
    integer, parameter :: years = 160, years_per_output = 40
    real(dp), parameter :: dz = 3*scale_height/cells
    real(dp) :: edges(bins + 1), centres(bins), z(cells), state(items, cells), first_mass
    real(dp) :: falling(items, cells - 1) ! each item's speed at the faces between cells
    real(dp), allocatable :: env(:, :)
    type(coag_solver) :: solver
    integer :: table

    call set_up()
    first_mass = sum(state(1:bins, :))
    open (newunit=table, file='disc.csv', action='write', status='replace')
    write (table, '(a)') 'years,height,radius_um,dust_to_gas'
    print '(a)', '   years    mean radius in microns: midplane         top    mass error'
    call report(0)
    !$omp parallel
    call evolve()
    !$omp end parallel
    close (table)
    call write_sizes()
    call coag_destroy(solver)

contains

    subroutine must(handle, status)
        type(coag_solver), intent(in) :: handle
        integer, intent(in) :: status
        if (status == COAG_OK) return
        print '(4a)', coag_strerror(status), ': ', coag_last_error(handle)
        error stop
    end subroutine

    subroutine set_up()
        real(dp), target :: ends(2)
        real(dp) :: start(items)
        integer :: c, mode
        call must(solver, coag_size_grid(0.1_dp*micron, 10.0_dp, material, edges))
        call must(solver, coag_create(solver, edges, order))
        call must(solver, coag_set_builtin_kernel(solver, COAG_KERNEL_GEOMETRIC, &
                                                  pi*unit_mass**(-2/3.0_dp)))
        call must(solver, coag_set_speeds(solver, COAG_SPEED_BROWNIAN + COAG_SPEED_TURBULENCE + &
                                          COAG_SPEED_VELOCITIES))
        call must(solver, coag_set_effects(solver, COAG_EFFECT_FRAGMENTATION))
        call must(solver, coag_centre_masses(solver, centres))
        ends = [edges(1), unit_mass*(0.5_dp*micron)**3]
        call must(solver, coag_project(solver, mrn, start, c_loc(ends)))
        allocate (env(coag_env_size(solver), cells))
        do c = 1, cells
            z(c) = (c - 0.5_dp)*dz
            state(:, c) = dust_to_gas*gas_density(z(c))*start
            call describe_gas(z(c), env(:, c))
        end do
        ! A bin's higher modes move with its mass.
        do c = 1, cells - 1
            falling(:, c) = [(settling_speed(centres, c*dz), mode=0, order)]
        end do
    end subroutine

    subroutine describe_gas(height, cell)
        real(dp), intent(in) :: height
        real(dp), intent(out) :: cell(:)
        integer :: at
        cell = 0
        cell(coag_env_offset(solver, COAG_EFFECT_FRAGMENTATION) + 1) = breaking_speed
        cell(coag_env_offset(solver, COAG_SPEED_BROWNIAN) + 1) = kT
        at = coag_env_offset(solver, COAG_SPEED_TURBULENCE)
        cell(at + 1:at + 2 + bins) = [sqrt(1.5_dp*alpha)*sound, reynolds, stokes(centres, height)]
        at = coag_env_offset(solver, COAG_SPEED_VELOCITIES)
        cell(at + 3:at + 3*bins:3) = -settling_speed(centres, height)
    end subroutine

    ! Upwind settling and diffusion of the dust-to-gas ratio, between closed ends.
    subroutine transport(time)
        real(dp), intent(in) :: time
        real(dp) :: flux(items, 0:cells), gas(cells), dt
        integer :: steps, step, c
        steps = ceiling(time*(maxval(falling)/dz + 3*diffusivity/dz**2))
        dt = time/steps
        gas = gas_density(z)
        flux = 0
        do step = 1, steps
            do c = 1, cells - 1
                flux(:, c) = -falling(:, c)*state(:, c + 1) - &
                             diffusivity*sqrt(gas(c)*gas(c + 1))/dz* &
                             (state(:, c + 1)*(1/gas(c + 1)) - state(:, c)*(1/gas(c)))
            end do
            state = state - dt/dz*(flux(:, 1:cells) - flux(:, 0:cells - 1))
        end do
    end subroutine

    ! Run by every thread, each with its own clone.
    subroutine evolve()
        type(coag_solver) :: mine
        real(dp), parameter :: dt(cells) = year
        integer :: now, first, last
        call must(solver, coag_clone(mine, solver))
        do now = 1, years
            !$omp single
            call transport(year)
            !$omp end single
            !$omp do schedule(dynamic)
            do first = 1, cells, batch
                last = min(first + batch - 1, cells)
                call must(mine, coag_advance_cells(mine, state(:, first:last), &
                                                   dt(first:last), env(:, first:last)))
            end do
            !$omp end do
            !$omp single
            if (mod(now, years_per_output) == 0) call report(now)
            !$omp end single
        end do
        call coag_destroy(mine)
    end subroutine

    subroutine report(now)
        integer, intent(in) :: now
        real(dp) :: radius(cells), mass, weighted
        integer :: c
        do c = 1, cells
            mass = sum(state(1:bins, c))
            call must(solver, coag_moment(solver, state(:, c), 4/3.0_dp, weighted))
            radius(c) = weighted/mass/unit_mass**(1/3.0_dp)/micron
            write (table, '(i0, 3(",", es23.16e3))') now, z(c)/scale_height, radius(c), &
                mass/gas_density(z(c))
        end do
        print '(i8, 24x, 2es12.3, es14.1)', now, radius(1), radius(cells), &
            sum(state(1:bins, :))/first_mass - 1
    end subroutine

    ! The share of the mass per unit of ln(radius), in the midplane and two scale heights above it.
    ! Turbulence alone would break equal grains at the `barrier` radius.
    subroutine write_sizes()
        integer, parameter :: points = 200, shown(2) = [1, 2*cells/3]
        real(dp) :: x(points), g(points, 2), barrier
        integer :: i, k
        x = [(edges(1)*(edges(bins + 1)/edges(1))**((i - 0.5_dp)/points), i=1, points)]
        do k = 1, 2
            call must(solver, coag_evaluate(solver, state(:, shown(k)), x, g(:, k)))
            g(:, k) = 3*x*g(:, k)/sum(state(1:bins, shown(k)))
        end do
        barrier = breaking_speed**2/(3*alpha*sound**2)/stokes(unit_mass, z(1))/micron
        open (newunit=table, file='disc_sizes.csv', action='write', status='replace')
        write (table, '(a)') 'radius_um,midplane,above,barrier_um'
        do i = 1, points
            write (table, '(es14.6e3, 3(",", es14.6e3))') (x(i)/unit_mass)**(1/3.0_dp)/micron, &
                g(i, :), barrier
        end do
        close (table)
    end subroutine
end program
