! Prints sigma_UL and A4 of Z production in three bins of qT.
!
!     gfortran coefficients.f90 $(pkg-config --libs dyhel)

! The part of dyhel.h that the program uses.
module dyhel
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int), parameter :: dyhel_ok = 0, dyhel_axis_qt = 2, dyhel_helicities = 9

  type, bind(c) :: dyhel_error
    character(kind=c_char) :: message(2048)
  end type

  interface
    integer(c_int) function dyhel_card_parse(text, card, error) bind(c)
      import
      character(kind=c_char), intent(in) :: text(*)
      type(c_ptr), intent(out) :: card
      type(dyhel_error), intent(out) :: error
    end function

    integer(c_int) function dyhel_run(card, options, outcome, error) bind(c)
      import
      type(c_ptr), value :: card, options
      type(c_ptr), intent(out) :: outcome
      type(dyhel_error), intent(out) :: error
    end function

    type(c_ptr) function dyhel_result_edges(outcome, axis, bins) bind(c)
      import
      type(c_ptr), value :: outcome
      integer(c_int), value :: axis
      integer(c_size_t), intent(out) :: bins
    end function

    type(c_ptr) function dyhel_result_sigma(outcome, variation) bind(c)
      import
      type(c_ptr), value :: outcome
      integer(c_size_t), value :: variation
    end function

    subroutine dyhel_card_free(card) bind(c)
      import
      type(c_ptr), value :: card
    end subroutine

    subroutine dyhel_result_free(outcome) bind(c)
      import
      type(c_ptr), value :: outcome
    end subroutine
  end interface

contains

  subroutine check(status, error)
    use, intrinsic :: iso_fortran_env, only: error_unit
    integer(c_int), intent(in) :: status
    type(dyhel_error), intent(in) :: error
    if (status /= dyhel_ok) then
      write (error_unit, '(*(a))') error%message(:findloc(error%message, c_null_char, 1) - 1)
      stop 1
    end if
  end subroutine
end module

program coefficients
  use dyhel
  implicit none

  character(*), parameter :: text = '{boson: Z, sqrt_s: 13000, precision: 1.0e-3,' // &
                                    ' bins: {m: [80, 100], qt: [10, 20, 50, 100]}}' // c_null_char
  type(dyhel_error) :: error
  type(c_ptr) :: card, outcome, edges
  integer(c_int) :: status
  integer(c_size_t) :: bins, bin
  real(c_double), pointer :: qt(:), flat(:), sigma(:, :)

  status = dyhel_card_parse(text, card, error)
  call check(status, error)
  status = dyhel_run(card, c_null_ptr, outcome, error)
  call check(status, error)

  edges = dyhel_result_edges(outcome, dyhel_axis_qt, bins)
  call c_f_pointer(edges, qt, [bins + 1])
  call c_f_pointer(dyhel_result_sigma(outcome, 0_c_size_t), flat, [dyhel_helicities * bins])
  sigma(-1:7, 1:bins) => flat  ! -1 is UL
  do bin = 1, bins
    print '("qT ", f5.1, " to ", f5.1, " GeV: sigma_UL = ", f9.4, " pb, A4 = ", f8.5)', &
      qt(bin), qt(bin + 1), sigma(-1, bin), sigma(4, bin) / sigma(-1, bin)
  end do

  call dyhel_result_free(outcome)
  call dyhel_card_free(card)
end program
