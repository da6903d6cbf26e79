! A host that sub-cycles each cell at a share of its stable step.
module host_physics
    use, intrinsic :: iso_c_binding
    implicit none
contains
    real(c_double) function kernel(x, y, user) bind(c)
        real(c_double), value :: x, y
        type(c_ptr), value :: user
        real(c_double), pointer :: k
        call c_f_pointer(user, k)
        kernel = k*(x + y)
    end function

    real(c_double) function start(x, user) bind(c)
        real(c_double), value :: x
        type(c_ptr), value :: user
        real(c_double), pointer :: density
        call c_f_pointer(user, density)
        start = density*x*exp(-x)
    end function
end module

program host_loop
    use coag
    use host_physics
    implicit none
    integer, parameter :: dp = c_double, bins = 20, order = 2, cells = 4
    real(dp) :: edges(bins + 1), state(bins*(order + 1), cells), left, dt, number
    real(dp), target :: k = 0.5_dp, density
    type(coag_solver) :: s
    integer :: c

    if (coag_log_grid(1e-4_dp, 1e6_dp, edges) /= COAG_OK) error stop 'bad grid'
    if (coag_create(s, edges, order) /= COAG_OK) error stop 'no solver'
    call must(coag_set_kernel(s, kernel, c_loc(k)))
    do c = 1, cells
        density = c
        call must(coag_project(s, start, state(:, c), c_loc(density)))
        left = 1 ! the hydrodynamic step
        do while (left > 0)
            dt = coag_cfl_dt(s, state(:, c))
            if (dt < 0) call must(int(dt))
            dt = min(left, 0.3_dp*dt)
            call must(coag_step(s, state(:, c), dt))
            left = left - dt
        end do
        call must(coag_moment(s, state(:, c), 0.0_dp, number))
        print '(a, i0, a, f6.4, a)', 'cell ', c - 1, ': ', number, ' particles per volume'
    end do
    call coag_destroy(s)

contains
    subroutine must(status)
        integer, intent(in) :: status
        if (status == COAG_OK) return
        print '(a)', coag_last_error(s)
        error stop
    end subroutine
end program
