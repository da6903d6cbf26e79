! An aerosol host, which keeps a number and a mass of each species per bin.
program aerosol
    use, intrinsic :: iso_c_binding, only: dp => c_double
    use coag
    implicit none
    integer, parameter :: bins = 20
    real(dp) :: number(bins) = 0, species(bins, 2) = 0, state(5*bins)
    type(coag_solver) :: s
    integer :: j

    call check(coag_create(s, [(2.0_dp**j, j=0, bins)], 2))
    call check(coag_set_builtin_kernel(s, COAG_KERNEL_CONSTANT, 1.0_dp))
    call check(coag_set_carried(s, 2))
    number([1, 5]) = [3, 1]
    species(1, 1) = 3*1.5_dp ! sulphate
    species(5, 2) = 24       ! soot

    call check(coag_from_numbers(s, sum(species, 2), number, state))
    state(3*bins + 1:) = reshape(species, [2*bins])
    call check(coag_advance(s, state, 1.5_dp))
    call check(coag_bin_moments(s, state, 0.0_dp, number))
    species = reshape(state(3*bins + 1:), [bins, 2])

    print '(3(a, f8.4))', 'number ', sum(number), ' sulphate ', sum(species(:, 1)), &
        ' in soot ', sum(species(5:, 1))
    call coag_destroy(s)
contains
    subroutine check(status)
        integer, intent(in) :: status
        if (status == COAG_OK) return
        print '(a)', coag_last_error(s)
        error stop
    end subroutine
end program
